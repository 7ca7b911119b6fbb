cimport cython

cimport treekit._copied.native as native

cdef int SKIPPED
cdef frozenset _NONE_MISSING


@cython.final
cdef class Store:
    cdef readonly str text, name
    cdef readonly object schema
    cdef readonly tuple comments, errors, places
    cdef readonly frozenset missing
    cdef readonly Py_ssize_t node_count
    cdef tuple kind_names, field_names
    cdef int token_kind_count
    cdef object _document, _packed
    cdef const unsigned short* kinds
    cdef const unsigned short* fields
    cdef const int* sizes
    cdef const int* starts
    cdef const int* ends
    cdef object links, segments, comment_margins, solid_leaves
    cdef dict child_arrays
    cdef long long descent_steps

    @cython.locals(room=Py_ssize_t)
    cdef set_columns(self, packed, Py_ssize_t count)
    cdef set_source(self, str text, str name, missing, comments, tuple errors, tuple places)

    @cython.locals(
        kind_count=Py_ssize_t, field_count=Py_ssize_t, text_length=Py_ssize_t,
        node=Py_ssize_t, size=Py_ssize_t, child=Py_ssize_t, in_range=bint, step=Py_ssize_t,
    )
    cdef verify(self)

    @cython.locals(
        mask="const unsigned char*", slots="int*", stack="int*",
        first=Py_ssize_t, count=Py_ssize_t, node=Py_ssize_t, top=Py_ssize_t,
    )
    cdef find(self, Py_ssize_t root, bytes kind_mask)

    @cython.locals(
        size=Py_ssize_t, distance=Py_ssize_t, ours=Py_ssize_t, theirs=Py_ssize_t, is_token=bint,
    )
    cdef bint subtrees_equal(self, Py_ssize_t root, Store other, Py_ssize_t other_root) except -1
    cdef int check_node(self, Py_ssize_t node) except -1
    cdef str text_of(self, Py_ssize_t node)
    cdef object label_of(self, Py_ssize_t node)
    cdef bint has_label(self, Py_ssize_t node, label) except -1
    cpdef bint is_skipped(self, Py_ssize_t node) except -1
