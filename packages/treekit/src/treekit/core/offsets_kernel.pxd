cimport cython

cimport treekit._copied.native as native
from treekit.core.store_kernel cimport Store

@cython.locals(last=Py_ssize_t, node=Py_ssize_t)
cdef Py_ssize_t node_at(Store store, Py_ssize_t root, Py_ssize_t offset) except -2

@cython.locals(deepest=Py_ssize_t, node=Py_ssize_t, before_subtree=Py_ssize_t, steps=Py_ssize_t)
cdef Py_ssize_t _descend(Store store, Py_ssize_t root, Py_ssize_t offset) except -2

@cython.locals(
    segments="int*", stack="int*", length=Py_ssize_t, depth=Py_ssize_t, node=Py_ssize_t,
    position=int, boundary=int, step=Py_ssize_t, owner=Py_ssize_t,
)
cdef _make_segments(Store store)

@cython.locals(segments="int*", low=Py_ssize_t, high=Py_ssize_t, middle=Py_ssize_t)
cdef Py_ssize_t _search(segment_array, Py_ssize_t offset) except -2
