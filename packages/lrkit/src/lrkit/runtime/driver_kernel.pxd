cimport cython

from lrkit.runtime.feedback.channel_kernel cimport Channel

cdef int SHIFT, INSERT, SKIP, POP, END, ACCEPTED, STUCK, PAUSED
cdef Py_ssize_t PATIENCE


@cython.final
cdef class Driver:
    cdef readonly object table, stream, stack_array, log_array
    cdef readonly Py_ssize_t top, logged, position
    cdef readonly int lookahead
    cdef readonly bint contextual
    cdef bint listening, plain
    cdef Channel channel
    cdef Py_ssize_t width, terminals, starts, available, measured, height
    cdef const int[::1] moves, lefts, lengths, offsets, rights, kinds, contexts
    cdef int[::1] stack, log, single
    cdef signed char[::1] watched, variable

    @cython.locals(other=Driver)
    cpdef Driver copy(self)

    @cython.locals(outcome=int)
    cpdef int run(self, Py_ssize_t limit) except -1

    @cython.locals(outcome=int)
    cpdef int step(self, int terminal, int operation) except -1

    @cython.locals(outcome=int)
    cdef int retry(self, int terminal) except -1

    @cython.locals(
        moves="const int[::1]", lefts="const int[::1]", lengths="const int[::1]",
        stack="int[::1]", log="int[::1]", top=Py_ssize_t, logged=Py_ssize_t, room=Py_ssize_t,
        settled=Py_ssize_t, index=Py_ssize_t, terminals=int, accepting=int, row=int, outcome=int,
        terminal=int, move=int, production=int,
        channel=Channel, listening=bint, varies=bint, own=int, shift=Py_ssize_t,
        asking=bint, watched="signed char[::1]", variable="signed char[::1]",
    )
    cdef int feed(
        self, const int[::1] kinds, Py_ssize_t first, Py_ssize_t limit, int operation
    ) except -1

    @cython.locals(index=Py_ssize_t)
    cdef bint is_looping(self, Py_ssize_t settled) noexcept
    cdef inline Py_ssize_t room(self) noexcept
    cdef reserve(self)
    cpdef discard(self, int symbol, int operation)

    @cython.locals(entry=int, operation=int, first=Py_ssize_t, index=Py_ssize_t)
    cpdef undo(self, Py_ssize_t logged)

    cdef inline void restore(self, int symbol) noexcept

    @cython.locals(logged=Py_ssize_t, lookahead=int, outcome=int)
    cpdef bint allows(self, int terminal) except -1
