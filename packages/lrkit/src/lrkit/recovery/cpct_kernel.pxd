cimport cython

cdef int REJECTS, ACCEPTS, REQUIRED_SHIFTS, MAX_REDUCTIONS, DELETE_PENALTY


@cython.final
cdef class RepairSearch:
    cdef const int[::1] moves, left_sides, right_lengths, delete_costs, insert_penalties, base_stack
    cdef int[::1] scratch
    cdef int start_count
    cdef Py_ssize_t base_top, error_position
    cdef readonly Py_ssize_t work
    cdef object token_at
    cdef list insert_groups, pushed_rows, parent_stacks, queue
    cdef dict stack_numbers, best_scores, successes
    cdef readonly dict respellings

    @cython.locals(row=int, terminal=int, new_stack=Py_ssize_t, new_score=cython.longlong)
    cdef _insert_each(
        self, const int[::1] terminals, long long score, Py_ssize_t stack, cursor,
        Py_ssize_t position, repair,
    )

    @cython.locals(
        shifts=Py_ssize_t, has_edits=bint, terminal=int, lexer_terminal=int, new_stack=Py_ssize_t,
        base=cython.longlong,
    )
    cdef _expand(
        self, long long score, Py_ssize_t stack, cursor, Py_ssize_t position, repair,
        bint after_delete,
    )
    cdef _enqueue(self, score, edit, Py_ssize_t stack, cursor, Py_ssize_t position, repair)
    cdef inline int _top_row(self, Py_ssize_t stack) except -1

    @cython.locals(
        row=int, move=int, height=Py_ssize_t, reductions=Py_ssize_t, popped=Py_ssize_t,
        index=Py_ssize_t, _=Py_ssize_t,
    )
    cdef Py_ssize_t _shift(self, Py_ssize_t stack, int terminal) except -9
    cdef Py_ssize_t _push(self, long long stack, int row) except -1
