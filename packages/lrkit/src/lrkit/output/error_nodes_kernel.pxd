cimport cython

cimport lrkit._copied.native as native

cdef int SHIFT, SKIP, POP, SKIPPED


@cython.final
cdef class CleanLog:
    cdef readonly object log, starts, ends
    cdef readonly Py_ssize_t log_length
    cdef int[::1] input_terminals
    cdef const int[::1] input_starts, input_ends
    cdef set inserted
    cdef dict skipped

    @cython.locals(
        clean_log="int[::1]", starts="int[::1]", ends="int[::1]", input_terminals="int[::1]",
        written=Py_ssize_t, token=Py_ssize_t, consumed=Py_ssize_t, placed=Py_ssize_t,
        stack="int[::1]", top=Py_ssize_t, index=Py_ssize_t, entry=int, operation=int,
        popped=Py_ssize_t,
    )
    cdef _rewrite(self, const int[::1] right_lengths, const int[::1] log, Py_ssize_t log_length)


@cython.locals(
    old_kinds="const unsigned short[::1]", old_fields="const unsigned short[::1]",
    old_sizes="const int[::1]", old_starts="const int[::1]", old_ends="const int[::1]",
    kinds="unsigned short[::1]", fields="unsigned short[::1]",
    sizes="int[::1]", starts="int[::1]", ends="int[::1]", new_first="int[::1]",
    added=Py_ssize_t, count=Py_ssize_t, token=Py_ssize_t, error_node=Py_ssize_t, error_start=int,
    node=Py_ssize_t, first=Py_ssize_t, last=Py_ssize_t, skipped=Py_ssize_t, leaf=Py_ssize_t,
    is_token=bint, is_error_token=bint,
)
cpdef tuple add_error_nodes(
    old_columns, Py_ssize_t old_count, CleanLog clean, int error_kind, int error_token
)
