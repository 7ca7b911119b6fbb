cimport cython

cimport lrkit._copied.native as native
from lrkit.output.tree_kernel cimport Nodes
from lrkit.runtime.session_kernel cimport Session

cdef int SKIPPED, SPAN, ALL_CHILDREN
cdef object MethodType


@cython.final
cdef class Call:
    cdef object target, adapter, argument_array
    cdef const int *arguments
    cdef Py_ssize_t argument_count
    cdef bint is_method, is_weak

    cdef bint serves(self, function) except -1


@cython.final
cdef class Plan:
    cdef object shapes
    cdef list names, calls
    cdef bint is_listed, is_mapping, is_by_class


@cython.final
cdef class Evaluator:
    cdef Plan plan
    cdef Session session
    cdef Nodes nodes
    cdef object actions, node_array
    cdef list calls, functions, token_values, values
    cdef int *value_nodes
    cdef Py_ssize_t node

    @cython.locals(members=tuple, plan=Plan, is_new=bint, terminal_count=int)
    cdef int prepare(self, dict plans, Session session, actions) except -1

    @cython.locals(kind=Py_ssize_t)
    cdef int _fetch_all(self) except -1

    @cython.locals(plan=Plan, call=Call, names=tuple)
    cdef int _fetch(self, Py_ssize_t kind) except -1

    @cython.locals(node=Py_ssize_t)
    cdef run(self, Nodes nodes)

    @cython.locals(
        nodes=Nodes, text=str, error_kind=int, value_nodes="int *", values=list, inserted=set,
        call=Call, kind=int, top=Py_ssize_t, node=Py_ssize_t, base=Py_ssize_t,
        before_subtree=Py_ssize_t,
    )
    cdef _evaluate(self)

    @cython.locals(count=Py_ssize_t, index=Py_ssize_t, arguments=list)
    cdef inline _apply(self, function, Call call, Py_ssize_t base, Py_ssize_t top)

    @cython.locals(
        field=int, fields="const unsigned short *", value_nodes="const int *", items=list,
        child=Py_ssize_t, count=Py_ssize_t,
    )
    cdef inline _argument(self, Call call, Py_ssize_t index, Py_ssize_t base, Py_ssize_t top)
    cdef _span(self)
