cimport cython

cdef int NODE, SPLICE, COLLAPSE, PASS_THROUGH, UNLABELLED, HIDDEN, LONG_RUN


@cython.locals(
    right_lengths="const int[::1]", terminal_count=int, production_shapes="const int[::1]",
    production_kinds="const int[::1]", label_offsets="const int[::1]",
    label_positions="const int[::1]", label_fields="const int[::1]",
    kinds="unsigned short[::1]", fields="unsigned short[::1]",
    sizes="int[::1]", starts="int[::1]", ends="int[::1]", run_starts="int[::1]",
    depth=Py_ssize_t, count=Py_ssize_t, token=Py_ssize_t, end=int, entry=int, shape=int,
    label=Py_ssize_t, first_label=Py_ssize_t, run=Py_ssize_t, first=Py_ssize_t, node=Py_ssize_t,
)
cpdef tuple build_nodes(
    table, shapes, const int[::1] log, Py_ssize_t log_length, Py_ssize_t max_depth,
    const int[::1] token_starts, const int[::1] token_ends,
)


@cython.locals(only_child=Py_ssize_t)
cdef bint _collapse(
    unsigned short[::1] fields, int[::1] sizes, Py_ssize_t first, Py_ssize_t node
) noexcept


@cython.locals(node=Py_ssize_t)
cdef _label_long_run(
    unsigned short[::1] fields, int[::1] sizes, Py_ssize_t first, Py_ssize_t last, int field,
    dict labelled_runs,
)


@cython.locals(
    kinds="unsigned short[::1]", fields="unsigned short[::1]",
    sizes="int[::1]", starts="int[::1]", ends="int[::1]", new_index="int[::1]",
    node=Py_ssize_t, first=Py_ssize_t, descendant=Py_ssize_t, kept=Py_ssize_t,
)
cpdef Py_ssize_t drop_hidden(columns, Py_ssize_t count, list missing) except -1
