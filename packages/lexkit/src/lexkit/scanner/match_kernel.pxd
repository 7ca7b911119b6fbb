cimport cython

cimport lexkit._copied.native as native

# The module imports these constants. Declared here, they become C variables.
cdef int NOT_ASCII, END_OF_TEXT, WINNER, TEST, IF_TRUE, IF_FALSE, TEST_HOLDS, TRY_FALLBACKS
cdef int MAX_TEST_DEPTH, UNMATCHED, TIMED_OUT
cdef Py_ssize_t STEPS_BETWEEN_SIGNALS


@cython.final
cdef class LoadedTables:
    cdef object source, self_loops
    cdef list held
    cdef const int *moves
    cdef const int *start_rows
    cdef const int *range_starts
    cdef const int *range_columns
    cdef const int *group_table
    cdef const int *fast_actions
    cdef const int *kinds
    cdef const int *flags
    cdef const int *pushed_modes
    cdef Py_ssize_t range_count, context_count
    cdef bint has_line_start_rules


cdef class TextMatcher:
    cdef LoadedTables tables
    cdef str text
    cdef bytes code_bytes
    cdef const unsigned char *codes
    cdef native.Characters characters
    cdef native.Gil *gil
    cdef Py_ssize_t length, match_end, slow_until, steps
    cdef bint fallback_may_match
    cdef set failures, timeouts
    cdef int last_range_start, last_range_end, last_range_column

    cdef int begin(self, LoadedTables tables, str text) except -1

    # A winner may be -1 or -2, so another value signals an exception.
    @cython.locals(
        moves="const int *", row=int, useful_row=int, winner=int, tries_fallbacks=bint,
        index=Py_ssize_t, end=Py_ssize_t, useful_index=Py_ssize_t,
    )
    cdef int longest_match(self, int group, Py_ssize_t position) except -9 nogil

    @cython.locals(
        range_starts="const int *", column=int, code=int, low=Py_ssize_t, high=Py_ssize_t,
        middle=Py_ssize_t,
    )
    cdef int column(self, Py_ssize_t index) noexcept nogil

    @cython.locals(moves="const int *", test=int)
    cdef int decide(self, int row, Py_ssize_t position, int depth) except -1 nogil

    @cython.locals(moves="const int *", row=int, steps=Py_ssize_t)
    cdef bint _test_holds(self, int test, Py_ssize_t position, int depth) except -1 nogil
    cdef int count_steps(self, Py_ssize_t steps) except -1 nogil
    cdef bint _has_failed(self, int row, long long index) except -1 with gil

    @cython.locals(index=cython.longlong)
    cdef int _remember_failures(self, int row, Py_ssize_t start, Py_ssize_t stop) except -1 with gil
    cdef int _try_fallbacks(self, int group, Py_ssize_t position, int winner) except -9 with gil
