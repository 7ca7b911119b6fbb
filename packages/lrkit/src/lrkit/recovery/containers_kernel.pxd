cimport cython

cimport lrkit._copied.native as native

cdef int EMPTY
cdef long long KEY_UNIT


@cython.final
cdef class Numbering:
    cdef native.Vector pairs, slots

    @cython.locals(slot=Py_ssize_t, number=int, old=int)
    cdef int number(self, int first, int second) except -1

    @cython.locals(pairs="const int *", mask=Py_ssize_t, slot=Py_ssize_t, number=Py_ssize_t)
    cdef inline Py_ssize_t _slot(self, long long first, long long second) noexcept


@cython.final
cdef class Heap:
    cdef native.Vector entries

    cdef bint is_empty(self) noexcept
    cdef long long lowest_key(self) noexcept

    @cython.locals(hole=Py_ssize_t, parent=Py_ssize_t, _=int)
    cdef int push(self, long long key, int item) except -1

    @cython.locals(
        entries="const int *", first_item=int, length=Py_ssize_t, key=cython.longlong, item=int,
        hole=Py_ssize_t, child=Py_ssize_t,
    )
    cdef int pop(self) noexcept
    cdef inline long long _key(self, Py_ssize_t entry) noexcept
    cdef inline bint _comes_before(self, Py_ssize_t entry, long long key, int item) noexcept
    cdef inline void _put(self, Py_ssize_t entry, long long key, int item) noexcept
