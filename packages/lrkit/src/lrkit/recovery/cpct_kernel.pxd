cimport cython

cdef int STUCK, ACCEPTS, SHIFTS, MAX_REDUCTIONS


@cython.final
cdef class Search:
    cdef const int[::1] moves, lefts, lengths, delete_costs, oddness, base
    cdef int[::1] scratch
    cdef int starts
    cdef Py_ssize_t top, error
    cdef readonly Py_ssize_t steps
    cdef object at
    cdef list groups, rows, parents, queue
    cdef dict numbers, best, found
    cdef readonly dict respellings

    @cython.locals(row=int, terminal=int, after=Py_ssize_t)
    cdef _insert_each(
        self, const int[::1] terminals, long long score, Py_ssize_t stack, cursor,
        Py_ssize_t position, repair,
    )

    @cython.locals(
        run=Py_ssize_t, edited=bint, terminal=int, own=int, shifted=Py_ssize_t,
        start=cython.longlong,
    )
    cdef _follow(
        self, long long score, Py_ssize_t stack, cursor, Py_ssize_t position, repair, bint deleted
    )
    cdef _defer(self, score, edit, Py_ssize_t stack, cursor, Py_ssize_t position, repair)
    cdef inline int _row(self, Py_ssize_t stack) except -1

    @cython.locals(
        row=int, move=int, height=Py_ssize_t, reductions=Py_ssize_t, popped=Py_ssize_t,
        index=Py_ssize_t, _=Py_ssize_t,
    )
    cdef Py_ssize_t _take(self, Py_ssize_t stack, int terminal) except -9
    cdef Py_ssize_t _push(self, long long stack, int row) except -1
