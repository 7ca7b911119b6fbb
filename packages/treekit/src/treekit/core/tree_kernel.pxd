cimport cython

cimport treekit._copied.native as native
cimport treekit.core.comments_kernel as comments_kernel
cimport treekit.core.links_kernel as links_kernel
cimport treekit.core.offsets_kernel as offsets_kernel
cimport treekit.core.primitives as primitives
from treekit.core.store_kernel cimport Store


@cython.final
@cython.freelist(16)
cdef class Node:
    cdef Store _store
    cdef Py_ssize_t _index
    cdef dict _lists

    cdef _node_or_none(self, Py_ssize_t index)

    @cython.locals(nodes=list, items="int*", position=Py_ssize_t)
    cdef list _nodes(self, indexes)

    @cython.locals(store=Store, children=list, child=Py_ssize_t, before_subtree=Py_ssize_t)
    cdef list _children(self, label)

    @cython.locals(lists=dict, children=list)
    cdef list _children_of_wide(self, label)

    @cython.locals(children=object)
    cdef _by_position(self, key)
    cdef _field_value(self, name, bint is_list)
    cdef bint _equals(self, Node other) except -1


@cython.locals(node=Node)
cdef Node unchecked_node(Store store, Py_ssize_t index)
cpdef Node node_of(Store store, Py_ssize_t index)
cpdef Store store_of(Node node)


@cython.final
cdef class Walk:
    cdef Store _store
    cdef object _should_skip
    cdef bint _is_asking, _is_post_order, _is_level_order
    cdef native.Vector _pending
    cdef Py_ssize_t _head, _steps, _unexpanded
    cdef readonly int depth

    @cython.locals(node=int, top=Py_ssize_t)
    cdef Node _advance(self)

    @cython.locals(
        child=Py_ssize_t, before_subtree=Py_ssize_t, low=Py_ssize_t, high=Py_ssize_t, items="int*",
    )
    cdef inline void _push_children(self, Py_ssize_t node) except *
    cdef bint _is_skipped(self, Py_ssize_t node) except -1
    cdef inline void _count_step(self) except *
    cdef inline void _push(self, int node, int depth) except *
