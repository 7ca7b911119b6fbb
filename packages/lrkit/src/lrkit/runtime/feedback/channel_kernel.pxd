cimport cython

cdef int SHIFT, INSERT, SKIP, END, LEXICAL_ERROR
cdef Py_ssize_t HISTORY_TOKENS, MAX_TRIAL_REDUCTIONS, MAX_LOOK_BACK


@cython.final
cdef class Channel:
    cdef object feedback, stream, spelling, guess, state, cached_text, timestamp_array
    cdef const int[::1] moves, left_sides, right_lengths, stack, log, kinds
    cdef int[::1] scratch, journal_timestamps
    cdef int highest_reduce
    cdef signed char[::1] reclassifiable, has_hook
    cdef set unlisted
    cdef tuple terminal_names
    cdef bint guess_is_final, recovering
    cdef dict terminal_numbers, assignments
    cdef list alternatives, hooks, journal_texts, journal_values
    cdef Py_ssize_t position, row, top, timestamp, token_count, cached_position
    cdef Py_ssize_t journal_length, newest_timestamp, trim_position, trim_count

    cpdef bint is_reclassifiable(self, int terminal) noexcept

    @cython.locals(alternative=int, terminal=int)
    cpdef int classify(
        self, int lexer_terminal, Py_ssize_t position, int row, Py_ssize_t log_length,
        Py_ssize_t top=*,
    ) except -1
    cdef call_hook(
        self, int production, Py_ssize_t position, int row, Py_ssize_t log_length, Py_ssize_t top
    )
    cdef inline _record_state(self)

    @cython.locals(index=Py_ssize_t)
    cdef _record(self, text, old_value)

    @cython.locals(
        timestamps="int[::1]", texts=list, values=list, dropped=Py_ssize_t, index=Py_ssize_t
    )
    cdef _trim_journal(self)
    cdef roll_back(self, Py_ssize_t log_length)

    @cython.locals(
        row=Py_ssize_t, top=Py_ssize_t, height=Py_ssize_t, move=int, row_below=int, _=Py_ssize_t
    )
    cdef bint _can_shift(self, int terminal) noexcept
    cdef _text(self, Py_ssize_t position)
    cdef int _number(self, name) except -1

    @cython.locals(position=Py_ssize_t, index=Py_ssize_t, entry=int, operation=int)
    cdef _previous_as_repaired(self, Py_ssize_t distance)
    cpdef previous(self, Py_ssize_t distance=*)

    @cython.locals(index=Py_ssize_t, terminal=int)
    cpdef peek(self, Py_ssize_t distance=*)
