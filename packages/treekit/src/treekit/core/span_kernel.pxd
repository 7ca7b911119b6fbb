cimport cython

cimport treekit._copied.native as native

cdef object Document


@cython.final
cdef class Span:
    cdef readonly object _document
    cdef readonly Py_ssize_t start, end
