cimport cython

from treekit.core.span_kernel cimport Span
from treekit.core.store_kernel cimport Store

cdef int ALL_CHILDREN
cdef object _new_string


@cython.final
cdef class AstBuilder:
    cdef Store store
    cdef list constructors, values
    cdef Py_ssize_t first_node
    cdef readonly Py_ssize_t current_node

    @cython.locals(
        store=Store, node=Py_ssize_t, takes_span=bint, sources=tuple, arguments=list, field=int,
    )
    cpdef build(self, Py_ssize_t root)

    @cython.locals(store=Store, items=list, child=Py_ssize_t)
    cdef _argument(self, Py_ssize_t node, int field, container)

    @cython.locals(span=Span)
    cdef Span _span(self, Py_ssize_t node)

    @cython.locals(store=Store)
    cdef _value(self, Py_ssize_t node)
