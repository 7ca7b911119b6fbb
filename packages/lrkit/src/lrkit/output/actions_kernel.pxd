cimport cython

cdef int PUNCTUATION_FIELD, SPAN, EVERY


@cython.final
cdef class Evaluator:
    cdef tuple functions
    cdef const int[::1] by_field, offsets, wanted, lists, starts, ends
    cdef const unsigned short[::1] fields
    cdef int[::1] owners
    cdef int error_kind
    cdef str text
    cdef list given, values
    cdef object span
    cdef readonly Py_ssize_t node

    @cython.locals(
        kinds="const unsigned short[::1]", fields="const unsigned short[::1]",
        sizes="const int[::1]", starts="const int[::1]", ends="const int[::1]",
        values=list, inserted=set, kind=int,
        count=Py_ssize_t, top=Py_ssize_t, node=Py_ssize_t, base=Py_ssize_t, first=Py_ssize_t,
    )
    cpdef run(self, tuple columns, list missing)

    @cython.locals(slot=Py_ssize_t, count=Py_ssize_t, index=Py_ssize_t, arguments=list)
    cdef _apply(self, function, int kind, Py_ssize_t base, Py_ssize_t top)

    @cython.locals(field=int, found=list, place=Py_ssize_t)
    cdef inline _field(self, Py_ssize_t slot, Py_ssize_t base, Py_ssize_t top)
