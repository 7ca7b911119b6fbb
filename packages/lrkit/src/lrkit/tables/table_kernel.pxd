cimport cython

cimport lrkit._copied.native as native

cdef int OWN_MOVE


@cython.final
cdef class LoadedTable:
    cdef list held
    cdef int terminal_count, width, start_count, state_count
    cdef const int *moves
    cdef const int *row_starts
    cdef const int *own_moves
    cdef const int *left_sides
    cdef const int *right_lengths
    cdef const int *right_offsets
    cdef const int *right_sides

    @cython.locals(move=int)
    cdef int move(self, Py_ssize_t state, Py_ssize_t symbol) noexcept nogil
