cimport cython

cdef int END, ERROR, BLANK, SKIP, NOTE, POP, LINE_START, GUARD, UNMATCHED, TIMED_OUT, ESCAPE


@cython.final
cdef class Scanner:
    cdef readonly object program, kinds, starts, ends
    cdef readonly str text
    cdef readonly list notes
    cdef readonly Py_ssize_t count, position, origin, length
    cdef object matcher
    cdef list mode_changes
    cdef set failures
    cdef bint keep_trivia
    cdef Py_ssize_t capacity, horizon, match_end, mode, contexts
    cdef const unsigned char[::1] codes
    cdef const int[::1] moves, first_rows, entry_rows, bounds, columns, selection
    cdef const int[::1] effects, rule_kinds, flags, pushes
    cdef int[::1] kind_view, start_view, end_view

    cpdef int read(self, Py_ssize_t context) except -1
    cpdef rewind(self, Py_ssize_t count)

    @cython.locals(
        moves="const int[::1]", effects="const int[::1]", codes="const unsigned char[::1]",
        kinds="int[::1]", starts="int[::1]", ends="int[::1]",
        position=Py_ssize_t, count=Py_ssize_t, horizon=Py_ssize_t, end=Py_ssize_t,
        entry=Py_ssize_t, row=Py_ssize_t, move=Py_ssize_t, winner=int, effect=int,
    )
    cdef object _scan(self, Py_ssize_t context, Py_ssize_t limit)
    cdef void _emit(self, int kind, Py_ssize_t end) noexcept

    @cython.locals(flags=int)
    cdef object _take(self, Py_ssize_t context, int winner, Py_ssize_t end)

    @cython.locals(end=Py_ssize_t)
    cdef Py_ssize_t _end_of_junk(self) except -1

    @cython.locals(position=Py_ssize_t, index=Py_ssize_t, floor=Py_ssize_t, winner=int)
    cdef bint _at_line_start(self) except -1

    @cython.locals(base=Py_ssize_t, winner=int)
    cdef int _choose(self, Py_ssize_t context, Py_ssize_t position, int mid_line) except -9

    @cython.locals(row=int, accepted_row=int, winner=int, end=Py_ssize_t, index=cython.longlong)
    cdef int _match(self, int group, Py_ssize_t position) except -9

    @cython.locals(column=int, code=int, low=Py_ssize_t, high=Py_ssize_t, middle=Py_ssize_t)
    cdef inline int _column(self, Py_ssize_t index) noexcept

    @cython.locals(index=cython.longlong)
    cdef object _remember_failure(self, int row, Py_ssize_t start, Py_ssize_t stop)


@cython.locals(passed=Py_ssize_t, total=Py_ssize_t, index=Py_ssize_t, start=int, end=int)
cpdef restore_offsets(
    int[::1] starts, int[::1] ends, Py_ssize_t count, const int[::1] cuts, const int[::1] shifts
)
