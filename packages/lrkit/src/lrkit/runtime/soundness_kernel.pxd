cimport cython


@cython.final
cdef class Proof:
    cdef const int[::1] moves, lefts, lengths, offsets, rights, kernel_offsets, kernels
    cdef Py_ssize_t width, terminals, starts

    @cython.locals(
        states=Py_ssize_t, state=Py_ssize_t, symbol=Py_ssize_t, target=Py_ssize_t,
        index=Py_ssize_t, move=int, checked=int,
    )
    cpdef bint holds(self) noexcept

    @cython.locals(index=Py_ssize_t, production=int, read=int)
    cdef bint _follows(self, Py_ssize_t state, Py_ssize_t symbol, Py_ssize_t target) noexcept

    @cython.locals(index=Py_ssize_t)
    cdef bint _has(self, Py_ssize_t state, int production, int read) noexcept
