cimport cython


@cython.final
cdef class Channel:
    cdef object feedback, stream, spelling, guess, state
    cdef const int[::1] moves
    cdef signed char[::1] varies, watched
    cdef set unlisted
    cdef tuple names
    cdef bint insists
    cdef dict numbers, kinds
    cdef list alternatives, methods, journal
    cdef Py_ssize_t stamp, latest, position, row

    cpdef bint may_vary(self, int terminal) noexcept

    @cython.locals(other=int, kind=int)
    cpdef int classify(self, int terminal, Py_ssize_t position, int row, Py_ssize_t logged) except -1
    cdef reduced(self, int production, Py_ssize_t position, int row, Py_ssize_t logged)
    cdef inline _keep_state(self)

    @cython.locals(journal=list)
    cdef roll_back(self, Py_ssize_t logged)
    cdef int _number(self, name) except -1
    cpdef previous(self, Py_ssize_t distance=*)

    @cython.locals(index=Py_ssize_t, terminal=int)
    cpdef peek(self, Py_ssize_t distance=*)
