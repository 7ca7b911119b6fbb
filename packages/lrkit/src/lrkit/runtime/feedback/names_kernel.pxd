cimport cython

cimport lrkit._copied.native as native

cdef int NO_NAME
cdef unsigned int MULTIPLIER, LOW_BITS


@cython.final
cdef class NameTable:
    cdef native.Vector slots, hashes, values, characters, ends

    @cython.locals(mixed=cython.uint, name_hash=int, index=Py_ssize_t, slot=Py_ssize_t, name=int)
    cdef int number(
        self, native.Characters text, Py_ssize_t start, Py_ssize_t end, bint adds
    ) except -1 nogil

    @cython.locals(first=Py_ssize_t, index=Py_ssize_t)
    cdef inline bint _spells(
        self, int name, native.Characters text, Py_ssize_t start, Py_ssize_t end
    ) noexcept nogil
    cdef int _append(self, int name_hash) except -1 nogil

    @cython.locals(name=Py_ssize_t, slot=Py_ssize_t)
    cdef int _grow(self) except -1 nogil
