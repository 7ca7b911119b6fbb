cimport cython

cdef int SHIFT, INSERT, SKIP, POP, END, ACCEPTED, STUCK, PAUSED
cdef Py_ssize_t PATIENCE


@cython.final
cdef class Driver:
    cdef readonly object table, stream, stack_array, log_array
    cdef readonly Py_ssize_t top, logged, position
    cdef readonly int lookahead
    cdef readonly bint contextual
    cdef Py_ssize_t width, terminals, starts, available
    cdef const int[::1] moves, lefts, lengths, offsets, rights, kinds, contexts
    cdef int[::1] stack, log

    @cython.locals(other=Driver)
    cpdef Driver copy(self)

    @cython.locals(terminal=int, outcome=int)
    cpdef int run(self, Py_ssize_t limit) except -1

    @cython.locals(
        top=Py_ssize_t, logged=Py_ssize_t, patience=cython.longlong, before=Py_ssize_t,
        move=int, production=int, state=int,
    )
    cpdef int step(self, int terminal, int operation) except -1
    cdef reserve(self, Py_ssize_t top, Py_ssize_t logged)
    cpdef discard(self, int symbol, int operation)

    @cython.locals(entry=int, operation=int, first=Py_ssize_t, index=Py_ssize_t)
    cpdef void undo(self, Py_ssize_t logged) noexcept

    @cython.locals(state=int)
    cdef inline void restore(self, int symbol) noexcept

    @cython.locals(logged=Py_ssize_t, outcome=int)
    cpdef bint allows(self, int terminal) except -1
