cimport cython

cdef Py_ssize_t HISTORY, MAX_REDUCTIONS


@cython.final
cdef class Channel:
    cdef object feedback, stream, spelling, guess, state, spelt, stamp_array
    cdef const int[::1] moves, lefts, lengths, stack, terminals
    cdef int[::1] pushed, stamps
    cdef int accepting
    cdef signed char[::1] varies, watched
    cdef set unlisted
    cdef tuple names
    cdef bint insists, forgets
    cdef dict numbers, kinds
    cdef list alternatives, methods, texts, formers
    cdef Py_ssize_t stamp, latest, position, row, top, available, spelt_at
    cdef Py_ssize_t entries, forget_at, forgettable

    cpdef bint may_vary(self, int terminal) noexcept

    @cython.locals(other=int, kind=int)
    cpdef int classify(
        self, int terminal, Py_ssize_t position, int row, Py_ssize_t logged, Py_ssize_t top=*
    ) except -1
    cdef reduced(self, int production, Py_ssize_t position, int row, Py_ssize_t logged, Py_ssize_t top)
    cdef inline _keep_state(self)

    @cython.locals(at=Py_ssize_t)
    cdef _record(self, text, former)

    @cython.locals(stamps="int[::1]", texts=list, formers=list, gone=Py_ssize_t, at=Py_ssize_t)
    cdef _forget(self)
    cdef roll_back(self, Py_ssize_t logged)

    @cython.locals(row=Py_ssize_t, top=Py_ssize_t, height=Py_ssize_t, move=int, below=int, _=Py_ssize_t)
    cdef bint _can_shift(self, int terminal) noexcept
    cdef _text(self, Py_ssize_t position)
    cdef int _number(self, name) except -1
    cpdef previous(self, Py_ssize_t distance=*)

    @cython.locals(index=Py_ssize_t, terminal=int)
    cpdef peek(self, Py_ssize_t distance=*)
