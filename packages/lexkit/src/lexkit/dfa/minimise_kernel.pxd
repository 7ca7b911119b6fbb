cimport cython

cimport lexkit._copied.native as native


@cython.final
cdef class _Partition:
    cdef object dfa
    cdef list arrays
    cdef int *moves
    cdef int *states
    cdef int *index_of
    cdef int *block_of
    cdef int *firsts
    cdef int *ends
    cdef int *marked
    cdef int *touched
    cdef int *sources
    cdef int *symbols
    cdef int *move_offsets
    cdef int *number_of
    cdef int *old_states
    cdef int width, state_count, block_count, touched_count, number_count

    cdef int *_zeros(self, Py_ssize_t length) except? NULL
    cdef object minimal_dfa(self)

    @cython.locals(by_label=dict, members=list, state=int, index=int)
    cdef int _divide_by_label(self) except -1

    @cython.locals(moves="int *", offsets="int *", width=int, state=int, symbol=int, target=int)
    cdef int _invert_moves(self) except -1

    @cython.locals(
        offsets="int *", heads="int *", links="int *", symbols_met="int *", splitter=int,
        symbol_count=int, index=int, target=int, move=int, symbol=int, link=int,
    )
    cdef int _refine(self) except -1

    @cython.locals(block=int, index=int, other=int)
    cdef void _mark(self, int state) noexcept

    @cython.locals(block=int, middle=int, new_block=int, index=int)
    cdef void _split_touched_blocks(self) noexcept

    @cython.locals(
        old_labels="int *", moves="int *", labels="int *", width=int, number=int, state=int,
        symbol=int, target=int,
    )
    cdef object _merge_blocks(self)

    @cython.locals(block=int)
    cdef int _number(self, int state) noexcept


@cython.locals(products="int *", index=Py_ssize_t)
cpdef object scaled(object values, int factor)
