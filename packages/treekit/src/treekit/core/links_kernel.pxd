cimport cython

cimport treekit._copied.native as native
from treekit.core.store_kernel cimport Store

cdef Py_ssize_t MAX_NARROW

cdef Py_ssize_t parent_of(Store store, Py_ssize_t node) except -2
cdef Py_ssize_t next_sibling_of(Store store, Py_ssize_t node) except -2

@cython.locals(
    links="int*", root=Py_ssize_t, node=Py_ssize_t, parent=Py_ssize_t, before=Py_ssize_t,
)
cdef _links(Store store)

@cython.locals(child=Py_ssize_t, _=Py_ssize_t)
cdef bint is_wide(Store store, Py_ssize_t node) noexcept

@cython.locals(child_arrays=dict)
cdef children_of_wide(Store store, Py_ssize_t node, label)

@cython.locals(
    before_subtree=Py_ssize_t, count=Py_ssize_t, step=Py_ssize_t, child=Py_ssize_t, children="int*",
)
cdef scan_children(Store store, Py_ssize_t node, label)
