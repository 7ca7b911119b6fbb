cimport cython

cdef int SHIFT, INSERT, SKIP, NODE, SPLICE, UNLABELLED, PASSED_OVER, HIDDEN


@cython.final
cdef class Shaper:
    cdef readonly tuple columns
    cdef readonly list missing
    cdef readonly Py_ssize_t count
    cdef Py_ssize_t token, skipped, popped
    cdef int end, error_kind, recovery_terminal
    cdef bint hides
    cdef const int[::1] lengths, offsets, modes, makes, labelled, labels
    cdef const int[::1] log, token_starts, token_ends
    cdef unsigned short[::1] kinds, fields
    cdef int[::1] sizes, starts, ends, begins, leads, counts, origins, lows, highs

    @cython.locals(
        log="const int[::1]", lengths="const int[::1]", modes="const int[::1]", entry=int,
        nodes=Py_ssize_t, tokens=Py_ssize_t, depth=Py_ssize_t, deepest=Py_ssize_t, index=Py_ssize_t,
    )
    cdef Py_ssize_t _allocate(self, Py_ssize_t logged) except -1

    @cython.locals(top=Py_ssize_t, index=Py_ssize_t, entry=int)
    cpdef run(self, log, Py_ssize_t logged, int start, starts, ends)

    @cython.locals(node=Py_ssize_t)
    cdef inline void _emit(self, int kind, Py_ssize_t first, int start) noexcept
    cdef inline void _emit_token(self, int kind) noexcept

    @cython.locals(
        first=Py_ssize_t, waiting=Py_ssize_t, place=Py_ssize_t, child=Py_ssize_t, start=int
    )
    cdef void _emit_error(self, Py_ssize_t index) noexcept
    cdef inline void _shift(
        self, int terminal, int operation, Py_ssize_t top, Py_ssize_t index
    ) except *

    @cython.locals(
        base=Py_ssize_t, place=Py_ssize_t, label=int, mode=int,
        begin=int, following=int, lead=int, origin=int, shown=int, low=int, high=int,
    )
    cdef inline Py_ssize_t _reduce(self, int production, Py_ssize_t top) noexcept

    @cython.locals(node=Py_ssize_t)
    cdef inline void _label(self, Py_ssize_t place, int label) noexcept

    @cython.locals(node=Py_ssize_t)
    cdef inline int _only_child(self, Py_ssize_t first) noexcept

    @cython.locals(kind=int, origin=int, last=Py_ssize_t, child=Py_ssize_t)
    cdef _finish(self, int start, Py_ssize_t logged)

    @cython.locals(
        kinds="unsigned short[::1]", fields="unsigned short[::1]", sizes="int[::1]",
        moved="int[::1]", node=Py_ssize_t, first=Py_ssize_t, index=Py_ssize_t, kept=Py_ssize_t,
    )
    cdef _drop_hidden(self)
