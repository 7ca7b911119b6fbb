cimport cython

cimport lexkit._copied.native as native
from lexkit.scanner.match_kernel cimport LoadedTables, TextMatcher

cdef int END, ERROR, DROP, UNMATCHED, TIMED_OUT, NO_FRAME, TEST, WINNER
cdef int SKIP, RECORD, HAS_ERROR, POP, LINE_START, WORD_GUARD
cdef int MATCH_SIZE, MATCH_END, MATCH_CONTESTANT
cdef int FRAME_SIZE, FRAME_OPENER_KIND, FRAME_MODE, FRAME_BELOW
cdef int CHANGE_SIZE, CHANGE_FRAME_BEFORE, CHANGE_IS_FORCED


@cython.final
cdef class Scanner(TextMatcher):
    cdef object kind_array, start_array, end_array
    cdef native.Pin kind_pin, start_pin, end_pin
    cdef int *kinds
    cdef int *starts
    cdef int *ends
    cdef native.Vector recorded, frames, mode_changes
    cdef Py_ssize_t count, capacity, position, line_checked_at, top_frame, mode
    cdef bint may_have_errors, keep_trivia, needs_arrays, was_at_line_start

    cdef int start(self, LoadedTables tables, str text, bint keep_trivia, bint needs_arrays) except -1
    cdef int new_columns(self, Py_ssize_t capacity) except -1
    cdef inline int _use_columns(self, kinds, starts, ends) except -1

    @cython.locals(expected=cython.longlong, capacity=Py_ssize_t)
    cdef int _grow(self) except -1 with gil
    cdef int read(self, Py_ssize_t context) except -1 nogil
    cdef int read_many(self, Py_ssize_t most) except -1 nogil
    cdef int insert(self, int kind, Py_ssize_t offset) except -1 nogil

    @cython.locals(end=Py_ssize_t)
    cdef Py_ssize_t end_of_tokens(self, Py_ssize_t count) noexcept nogil

    @cython.locals(kept=Py_ssize_t)
    cdef void go_back(self, Py_ssize_t count, Py_ssize_t position) noexcept nogil

    @cython.locals(changes="const int *", last=Py_ssize_t, frame=Py_ssize_t)
    cdef int opener_of_last_token(self) noexcept nogil

    @cython.locals(group=Py_ssize_t, winner=int)
    cdef inline int _scan(self, Py_ssize_t context, Py_ssize_t limit) except -1 nogil

    @cython.locals(
        moves="const int *", fast_actions="const int *", codes="const unsigned char *",
        position=Py_ssize_t, count=Py_ssize_t, end=Py_ssize_t, row=Py_ssize_t, move=Py_ssize_t,
        winner_column=Py_ssize_t, winner=int, action=int,
    )
    cdef inline int _fast_loop(self, Py_ssize_t start_row, Py_ssize_t limit) except -9 nogil
    cdef Py_ssize_t _end_of_self_loop(self, int row, Py_ssize_t start) except -1 with gil
    cdef inline void _emit(self, int kind, Py_ssize_t end) noexcept nogil

    @cython.locals(all_flags="const int *", mid_line=bint)
    cdef int _finish_token(self, Py_ssize_t context, int winner, Py_ssize_t end) except -1 nogil

    @cython.locals(flags=int, kind=int, pushed_mode=int, top=Py_ssize_t)
    cdef int _take_match(self, int winner, Py_ssize_t end) except -1 nogil
    cdef int _record(self, int contestant, Py_ssize_t end) except -1 nogil
    cdef Py_ssize_t _add_frame(
        self, Py_ssize_t opener_end, int opener_kind, int mode, Py_ssize_t below
    ) except -1 nogil
    cdef inline Py_ssize_t _frame_below(self, Py_ssize_t frame) noexcept nogil
    cdef int _change_mode(self, Py_ssize_t top_frame, bint is_forced) except -1 nogil
    cdef inline void _set_top_frame(self, Py_ssize_t frame) noexcept nogil
    cdef bint is_line_end(self, Py_ssize_t index) noexcept nogil

    @cython.locals(end=Py_ssize_t)
    cdef Py_ssize_t _end_of_unmatched(self) except -1 nogil

    @cython.locals(
        position=Py_ssize_t, recorded="const int *", match=Py_ssize_t, contestant=int,
        at_line_start=bint,
    )
    cdef bint _at_line_start(self) noexcept nogil

    @cython.locals(group_table="const int *", base=Py_ssize_t, winner=int, is_guard=bint)
    cdef int _find_winner(
        self, Py_ssize_t context, Py_ssize_t position, int mid_line
    ) except -9 nogil


@cython.locals(length=Py_ssize_t)
cdef Py_ssize_t _kept(native.Vector records, Py_ssize_t size, Py_ssize_t position) noexcept nogil
