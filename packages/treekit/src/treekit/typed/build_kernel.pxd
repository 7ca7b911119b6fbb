cimport cython

cimport treekit._copied.native as native
cimport treekit.core.primitives as primitives
from treekit.core.span_kernel cimport Span
from treekit.core.store_kernel cimport Store

cdef int ALL_CHILDREN
cdef object MissingToken, Token, _KIND_SLOT, _SPAN_SLOT


@cython.final
cdef class AstBuilder:
    cdef Store store
    cdef object document
    cdef tuple constructors
    cdef bint is_acyclic
    cdef list values
    cdef native.Vector children
    cdef Py_ssize_t first_value
    cdef readonly Py_ssize_t current_node

    @cython.locals(store=Store, values=list, node=Py_ssize_t)
    cpdef build(self, Py_ssize_t root)

    @cython.locals(store=Store, child=Py_ssize_t)
    cdef _list_children(self, Py_ssize_t node)

    @cython.locals(
        takes_span=bint, sources=tuple, slots=tuple, arguments=list, field=int, number=Py_ssize_t,
    )
    cdef _make(self, Py_ssize_t node)

    @cython.locals(
        store=Store, items=list, value=object, next_value=Py_ssize_t, position=Py_ssize_t,
        child=Py_ssize_t, is_token=bint,
    )
    cdef _argument(self, int field, container)

    @cython.locals(span=Span)
    cdef Span _span(self, Py_ssize_t node)

    @cython.locals(store=Store, is_missing=bint)
    cdef _token(self, Py_ssize_t node)
