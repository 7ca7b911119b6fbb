cimport cython


@cython.final
cdef class Span:
    cdef readonly object _document
    cdef readonly Py_ssize_t start, end
