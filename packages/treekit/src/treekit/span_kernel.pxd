cimport cython


@cython.final
@cython.no_gc
cdef class Span:
    cdef readonly object _document
    cdef readonly Py_ssize_t start, end
