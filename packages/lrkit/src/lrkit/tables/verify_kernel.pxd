cimport cython


@cython.final
cdef class Verifier:
    cdef const int[::1] moves, left_sides, right_lengths, right_offsets, right_sides
    cdef const int[::1] kernel_offsets, kernel_items
    cdef Py_ssize_t width, terminal_count, start_count

    @cython.locals(
        state_count=Py_ssize_t, state=Py_ssize_t, symbol=Py_ssize_t, target=Py_ssize_t,
        index=Py_ssize_t, move=int, checked=int,
    )
    cpdef bint is_sound(self) noexcept

    @cython.locals(index=Py_ssize_t, production=int, dot=int)
    cdef bint _is_goto(self, Py_ssize_t state, Py_ssize_t symbol, Py_ssize_t target) noexcept

    @cython.locals(index=Py_ssize_t)
    cdef bint _has_item(self, Py_ssize_t state, int production, int dot) noexcept
