cimport cython

# The module imports these constants. Declared here, they become C variables.
cdef int END, ERROR, DROP, UNMATCHED, TIMED_OUT
cdef int SKIP, RECORD, HAS_ERROR, POP, LINE_START, WORD_GUARD
cdef int NOT_ASCII, WINNER
cdef bint INTERPRETED


@cython.final
cdef class RecordedMatch:
    cdef readonly Py_ssize_t token_count, start, end
    cdef readonly int contestant


@cython.final
cdef class ModeFrame:
    cdef readonly int mode, opener_kind
    cdef readonly Py_ssize_t opener_start, opener_end, below


@cython.final
cdef class ModeChange:
    cdef readonly Py_ssize_t token_count, top_frame
    cdef readonly bint is_forced


@cython.locals(
    view="unsigned char[::1]", index=Py_ssize_t, character=Py_UCS4, code=int, not_ascii=int
)
cdef bytearray _byte_codes(str text)


@cython.final
cdef class Scanner:
    cdef readonly object kinds, starts, ends
    cdef readonly str text
    cdef readonly list recorded, frames, mode_changes
    cdef readonly Py_ssize_t count, position, length, top_frame
    cdef object contestants, fallback_matcher, self_loops
    cdef set failures, timeouts
    cdef readonly bint may_have_errors
    cdef bint keep_trivia, has_line_start_rules, was_at_line_start
    cdef int last_range_start, last_range_end, last_range_column
    cdef Py_ssize_t first_position, capacity, slow_until, match_end, mode, context_count
    cdef Py_ssize_t line_checked_at
    cdef const unsigned char[::1] codes
    cdef const int[::1] moves, start_rows, fast_start_rows, range_starts, range_columns
    cdef const int[::1] group_table, fast_actions, contestant_kinds, flags, pushed_modes
    cdef int[::1] kind_view, start_view, end_view

    cpdef int read(self, Py_ssize_t context) except -1
    cpdef str spelling(self, Py_ssize_t index)

    @cython.locals(match=RecordedMatch, change=ModeChange, frame=ModeFrame)
    cpdef rewind(self, Py_ssize_t count)

    @cython.locals(last=Py_ssize_t, change=ModeChange, previous=ModeChange, frame=ModeFrame)
    cpdef int opener_of_last_token(self) except -2

    @cython.locals(group=Py_ssize_t, winner=int)
    cdef inline object _scan(self, Py_ssize_t context, Py_ssize_t limit)

    @cython.locals(
        position=Py_ssize_t, count=Py_ssize_t, end=Py_ssize_t, row=Py_ssize_t, move=Py_ssize_t,
        winner=int, action=int, interpreted=bint,
    )
    cdef inline int _fast_loop(
        self, const int[::1] moves, const unsigned char[::1] codes, Py_ssize_t start_row,
        Py_ssize_t limit,
    ) noexcept
    cdef void _emit(self, int kind, Py_ssize_t end) noexcept

    @cython.locals(flags=int, mid_line=bint, frame=ModeFrame, top=Py_ssize_t, kind=int)
    cdef object _finish_token(self, Py_ssize_t context, int winner, Py_ssize_t end)

    @cython.locals(match=RecordedMatch)
    cdef object _record(self, int contestant, Py_ssize_t end)

    @cython.locals(frame=ModeFrame)
    cdef Py_ssize_t _add_frame(
        self, int mode, int opener_kind, Py_ssize_t opener_end, Py_ssize_t below
    ) except -1

    @cython.locals(change=ModeChange, frame=ModeFrame)
    cdef object _change_mode(self, Py_ssize_t top_frame, bint is_forced)

    @cython.locals(end=Py_ssize_t)
    cdef Py_ssize_t _end_of_unmatched(self) except -1

    @cython.locals(position=Py_ssize_t, index=Py_ssize_t, match=RecordedMatch, at_line_start=bint)
    cdef bint _at_line_start(self) except -1

    # A winner may be -1 or -2, so another value signals an exception.
    @cython.locals(base=Py_ssize_t, winner=int)
    cdef int _find_winner(self, Py_ssize_t context, Py_ssize_t position, int mid_line) except -9

    @cython.locals(row=int, accepted_row=int, winner=int, end=Py_ssize_t, index=cython.longlong)
    cdef int _slow_loop(self, int group, Py_ssize_t position) except -9

    @cython.locals(column=int, code=int, low=Py_ssize_t, high=Py_ssize_t, middle=Py_ssize_t)
    cdef inline int _column(self, Py_ssize_t index) noexcept

    @cython.locals(index=cython.longlong)
    cdef object _remember_failures(self, int row, Py_ssize_t start, Py_ssize_t stop)


@cython.locals(passed=Py_ssize_t, cut_count=Py_ssize_t, index=Py_ssize_t, start=int, end=int)
cpdef restore_offsets(
    int[::1] starts, int[::1] ends, Py_ssize_t count, const int[::1] cuts, const int[::1] shifts
)
