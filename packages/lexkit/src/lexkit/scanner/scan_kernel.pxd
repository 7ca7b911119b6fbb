cimport cython

cdef int END, ERROR, BLANK, SKIP, NOTE, FAULT, POP, LINE_START, GUARD, UNMATCHED, TIMED_OUT
cdef int ESCAPE, WINNER
cdef bint INTERPRETED


@cython.locals(view="unsigned char[::1]", index=Py_ssize_t, character=Py_UCS4, code=int, escape=int)
cdef bytearray _column_codes(str text)


@cython.final
cdef class Scanner:
    cdef readonly object program, kinds, starts, ends
    cdef readonly str text
    cdef readonly list notes, mode_changes
    cdef readonly Py_ssize_t count, position, origin, length
    cdef object matcher, runs
    cdef set failures
    cdef readonly bint faulty
    cdef bint keep_trivia, minds_lines, line_is_fresh
    cdef int run_start, run_end, run_column
    cdef Py_ssize_t capacity, horizon, match_end, mode, contexts, line_checked
    cdef const unsigned char[::1] codes
    cdef const int[::1] moves, first_rows, entry_rows, bounds, columns, selection
    cdef const int[::1] effects, rule_kinds, flags, pushes
    cdef int[::1] kind_view, start_view, end_view

    cpdef int read(self, Py_ssize_t context) except -1
    cpdef str spelling(self, Py_ssize_t index)
    cpdef rewind(self, Py_ssize_t count)

    @cython.locals(changes=list, last=Py_ssize_t)
    cpdef int partner(self) except -2

    @cython.locals(entry=Py_ssize_t, winner=int)
    cdef inline object _scan(self, Py_ssize_t context, Py_ssize_t limit)

    @cython.locals(
        position=Py_ssize_t, count=Py_ssize_t, end=Py_ssize_t, row=Py_ssize_t, move=Py_ssize_t,
        winner=int, effect=int, interpreted=bint,
    )
    cdef inline int _run(
        self, const int[::1] moves, const unsigned char[::1] codes, Py_ssize_t entry,
        Py_ssize_t limit,
    ) noexcept
    cdef void _emit(self, int kind, Py_ssize_t end) noexcept

    @cython.locals(flags=int, mid_line=bint)
    cdef object _take(self, Py_ssize_t context, int winner, Py_ssize_t end)

    @cython.locals(end=Py_ssize_t)
    cdef Py_ssize_t _end_of_junk(self) except -1

    @cython.locals(position=Py_ssize_t, index=Py_ssize_t, winner=int, fresh=bint)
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
