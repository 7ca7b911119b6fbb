cimport cython

cdef int SHIFT, INSERT, SKIP, HIDDEN, PUNCTUATION_FIELD


@cython.final
cdef class Repaired:
    cdef readonly object log, starts, ends
    cdef readonly Py_ssize_t logged
    cdef int[::1] terminals
    cdef const int[::1] input_starts, input_ends
    cdef set inserted
    cdef dict skipped

    @cython.locals(
        clean="int[::1]", starts="int[::1]", ends="int[::1]", terminals="int[::1]",
        marks="int[::1]", entry=int, operation=int, top=Py_ssize_t, written=Py_ssize_t,
        token=Py_ssize_t, read=Py_ssize_t, kept=Py_ssize_t, index=Py_ssize_t, lost=Py_ssize_t,
    )
    cdef _recast(self, const int[::1] lengths, const int[::1] log, Py_ssize_t logged)


@cython.locals(
    old_kinds="const unsigned short[::1]", old_fields="const unsigned short[::1]",
    old_sizes="const int[::1]", old_starts="const int[::1]", old_ends="const int[::1]",
    kinds="unsigned short[::1]", fields="unsigned short[::1]",
    sizes="int[::1]", starts="int[::1]", ends="int[::1]", moved="int[::1]",
    at=Py_ssize_t, token=Py_ssize_t, latest=Py_ssize_t, latest_start=int, node=Py_ssize_t,
    first=Py_ssize_t, last=Py_ssize_t, each=Py_ssize_t, lead=Py_ssize_t,
    is_token=bint, absorbs=bint,
)
cpdef tuple graft(tuple old, Py_ssize_t count, Repaired repaired, int error_kind, int recovery)


@cython.locals(
    kinds="unsigned short[::1]", fields="unsigned short[::1]",
    sizes="int[::1]", starts="int[::1]", ends="int[::1]", moved="int[::1]",
    node=Py_ssize_t, first=Py_ssize_t, index=Py_ssize_t, kept=Py_ssize_t,
)
cpdef Py_ssize_t drop_hidden(tuple columns, Py_ssize_t count, list missing) except -1
