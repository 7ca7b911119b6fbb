cimport cython

from treekit.core.span_kernel cimport Span
from treekit.core.store_kernel cimport Store

cdef int SKIPPED, ALL
cdef object _new_string


@cython.final
cdef class Builder:
    cdef Store store
    cdef list plans, values
    cdef Py_ssize_t first
    cdef readonly Py_ssize_t node

    @cython.locals(store=Store, node=Py_ssize_t, with_span=bint, slots=tuple, arguments=list, field=int)
    cpdef run(self, Py_ssize_t root)

    @cython.locals(store=Store, found=list, child=Py_ssize_t)
    cdef _field(self, Py_ssize_t node, int field, gather)

    @cython.locals(store=Store)
    cdef bint _is_skipped(self, Py_ssize_t node) except -1

    @cython.locals(span=Span)
    cdef Span _span(self, Py_ssize_t node)

    @cython.locals(store=Store)
    cdef _value(self, Py_ssize_t node)
