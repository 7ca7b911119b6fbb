cimport cython

from lrkit.runtime.feedback.channel_kernel cimport Channel

cdef int SHIFT, INSERT, SKIP, POP, END, ACCEPTED, STUCK, PAUSED
cdef Py_ssize_t MAX_REDUCTIONS_PER_TOKEN


@cython.final
cdef class Driver:
    cdef readonly object table, stream, stack_array, log_array
    cdef readonly Py_ssize_t top, log_length, position
    cdef readonly int lookahead
    cdef readonly bint contextual
    cdef bint has_feedback, keeps_lexer_terminal
    cdef Channel channel
    cdef Py_ssize_t width, terminal_count, start_count, token_count, measured_at, measured_depth
    cdef const int[::1] moves, left_sides, right_lengths, right_offsets, right_sides
    cdef const int[::1] kinds, lexer_contexts
    cdef int[::1] stack, log, one_token
    cdef signed char[::1] has_hook, reclassifiable

    @cython.locals(other=Driver)
    cpdef Driver copy(self)

    @cython.locals(outcome=int, terminal=int)
    cpdef int run(self, Py_ssize_t limit) except -1

    @cython.locals(outcome=int)
    cpdef int step(self, int terminal, int operation) except -1

    @cython.locals(outcome=int)
    cdef int retry(self, int lexer_terminal) except -1

    @cython.locals(
        moves="const int[::1]", left_sides="const int[::1]", right_lengths="const int[::1]",
        terminal_count=int, stack="int[::1]", log="int[::1]", top=Py_ssize_t,
        log_length=Py_ssize_t, channel=Channel, has_feedback=bint,
        has_hook="signed char[::1]", reclassifiable="signed char[::1]",
        highest_reduce=int, may_reclassify=bint, offset=Py_ssize_t, capacity=Py_ssize_t, row=int,
        index=Py_ssize_t, terminal=int, lexer_terminal=int, reclassify=bint, checkpoint=Py_ssize_t,
        outcome=int, move=int, production=int,
    )
    cdef int feed(
        self, const int[::1] kinds, Py_ssize_t first, Py_ssize_t limit, int operation
    ) except -1

    @cython.locals(index=Py_ssize_t, allowance=Py_ssize_t)
    cdef bint is_looping(self, Py_ssize_t checkpoint) noexcept
    cdef inline Py_ssize_t capacity(self) noexcept
    cdef reserve(self)
    cpdef discard(self, int symbol, int operation)

    @cython.locals(entry=int, operation=int, first=Py_ssize_t, index=Py_ssize_t)
    cpdef undo(self, Py_ssize_t log_length)

    cdef inline void push(self, int symbol) noexcept

    @cython.locals(log_length=Py_ssize_t, lookahead=int, outcome=int)
    cpdef bint allows(self, int terminal) except -1
