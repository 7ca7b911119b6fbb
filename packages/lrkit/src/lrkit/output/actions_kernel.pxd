cimport cython

cdef int SKIPPED, SPAN, ALL_CHILDREN


@cython.final
cdef class Evaluator:
    cdef int error_kind
    cdef tuple functions
    cdef const int[::1] takes_fields, argument_offsets, argument_fields, argument_is_list
    cdef const unsigned short[::1] fields
    cdef const int[::1] starts, ends
    cdef str text
    cdef list token_values, values
    cdef object make_span
    cdef int[::1] value_nodes
    cdef readonly Py_ssize_t node

    @cython.locals(
        kinds="const unsigned short[::1]", fields="const unsigned short[::1]",
        sizes="const int[::1]", starts="const int[::1]", ends="const int[::1]",
        values=list, inserted=set, kind=int, count=Py_ssize_t, top=Py_ssize_t, node=Py_ssize_t,
        base=Py_ssize_t, before_subtree=Py_ssize_t,
    )
    cpdef run(self, columns, list missing)

    @cython.locals(first=Py_ssize_t, count=Py_ssize_t, index=Py_ssize_t, arguments=list)
    cdef _apply(self, function, int kind, Py_ssize_t base, Py_ssize_t top)

    @cython.locals(field=int, items=list, child=Py_ssize_t)
    cdef inline _argument(self, Py_ssize_t index, Py_ssize_t base, Py_ssize_t top)
