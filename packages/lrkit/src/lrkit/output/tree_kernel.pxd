cimport cython

cdef int NODE, SPLICE, COLLAPSE, PASS_THROUGH, UNLABELLED, HIDDEN


@cython.locals(
    lengths="const int[::1]", modes="const int[::1]", makes="const int[::1]",
    offsets="const int[::1]", places="const int[::1]", labels="const int[::1]",
    kinds="unsigned short[::1]", fields="unsigned short[::1]",
    sizes="int[::1]", starts="int[::1]", ends="int[::1]", begins="int[::1]",
    terminals=int, entry=int, mode=int, end=int,
    top=Py_ssize_t, count=Py_ssize_t, token=Py_ssize_t, each=Py_ssize_t, place=Py_ssize_t,
    first=Py_ssize_t, node=Py_ssize_t, stop=Py_ssize_t,
)
cpdef tuple shape(
    table, shapes, const int[::1] log, Py_ssize_t logged, Py_ssize_t depth,
    const int[::1] token_starts, const int[::1] token_ends,
)


@cython.locals(only=Py_ssize_t)
cdef bint _collapse(
    unsigned short[::1] fields, int[::1] sizes, Py_ssize_t first, Py_ssize_t node
) noexcept


@cython.locals(node=Py_ssize_t)
cdef _label_long_run(
    unsigned short[::1] fields, int[::1] sizes, Py_ssize_t first, Py_ssize_t last, int label,
    dict done,
)
