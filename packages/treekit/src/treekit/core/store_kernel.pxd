cimport cython


@cython.final
cdef class Store:
    cdef readonly str text, name
    cdef readonly object vocabulary, document
    cdef readonly tuple columns, comments, errors
    cdef readonly frozenset missing
    cdef readonly Py_ssize_t count
    cdef tuple kind_names, field_names
    cdef int token_kinds
    cdef bint linked
    cdef const unsigned short[::1] kinds, fields
    cdef const int[::1] sizes, starts, ends, parents, following

    @cython.locals(
        kinds=Py_ssize_t, fields=Py_ssize_t, length=Py_ssize_t,
        node=Py_ssize_t, size=Py_ssize_t, child=Py_ssize_t, sound=bint,
    )
    cdef verify(self)

    @cython.locals(
        parents="int[::1]", following="int[::1]",
        node=Py_ssize_t, child=Py_ssize_t, after=Py_ssize_t,
    )
    cdef link(self)

    @cython.locals(
        marks="const unsigned char[::1]", ordered="int[::1]", waiting="int[::1]",
        first=Py_ssize_t, count=Py_ssize_t, node=Py_ssize_t, top=Py_ssize_t,
    )
    cdef find(self, Py_ssize_t root, bytes wanted)

    @cython.locals(found=Py_ssize_t, node=Py_ssize_t, floor=Py_ssize_t)
    cdef Py_ssize_t node_at(self, Py_ssize_t root, Py_ssize_t offset) noexcept

    @cython.locals(size=Py_ssize_t, back=Py_ssize_t, ours=Py_ssize_t, theirs=Py_ssize_t, token=bint)
    cdef bint same(self, Py_ssize_t node, Store other, Py_ssize_t twin) except -1
    cdef str text_of(self, Py_ssize_t node)
    cdef object field_of(self, Py_ssize_t node)
