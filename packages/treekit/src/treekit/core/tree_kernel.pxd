cimport cython

from treekit.core.store_kernel cimport Store


@cython.final
@cython.freelist(16)
cdef class Node:
    cdef Store _store
    cdef Py_ssize_t _index

    cdef _node_or_none(self, Py_ssize_t index)

    @cython.locals(nodes=list, index=int)
    cdef list _nodes(self, const int[::1] indexes)

    @cython.locals(store=Store, children=list, child=Py_ssize_t, before_subtree=Py_ssize_t)
    cdef list _children(self)

    @cython.locals(store=Store, children=list, child=Py_ssize_t, before_subtree=Py_ssize_t)
    cdef _field_value(self, str name, bint is_list)
    cdef bint _equals(self, Node other) except -1


@cython.locals(node=Node)
cdef Node unchecked_node(Store store, Py_ssize_t index)
cpdef Node node_of(Store store, Py_ssize_t index)
cpdef Store store_of(Node node)


@cython.final
cdef class Walk:
    cdef Store _store
    cdef object _should_skip
    cdef bint _is_post_order, _is_level_order
    cdef int[::1] _pending
    cdef Py_ssize_t _head, _top, _unexpanded
    cdef readonly int depth

    @cython.locals(node=int)
    cdef Node _advance(self)

    @cython.locals(child=Py_ssize_t, before_subtree=Py_ssize_t, low=Py_ssize_t, high=Py_ssize_t)
    cdef inline void _push_children(self, Py_ssize_t node) except *
    cdef inline void _push(self, int node, int depth) except *
