cimport cython

from treekit.core.store_kernel cimport Store


@cython.final
@cython.freelist(16)
cdef class Node:
    cdef Store _store
    cdef Py_ssize_t _index

    cdef _other(self, Py_ssize_t index)

    @cython.locals(found=list, index=int)
    cdef list _views(self, const int[::1] indexes)

    @cython.locals(store=Store, found=list, child=Py_ssize_t, floor=Py_ssize_t)
    cdef list _children(self)

    @cython.locals(store=Store, found=list, child=Py_ssize_t, floor=Py_ssize_t)
    cdef _field(self, str name, bint many)
    cdef bint _equals(self, Node other) except -1


@cython.locals(node=Node)
cdef Node view(Store store, Py_ssize_t index)
cpdef Node node_of(Store store, Py_ssize_t index)
cpdef Store store_of(Node node)


@cython.final
cdef class Walk:
    cdef Store _store
    cdef object _prune
    cdef bint _post, _level
    cdef int[::1] _waiting
    cdef Py_ssize_t _head, _top, _latest
    cdef readonly int depth

    @cython.locals(node=int)
    cdef Node _advance(self)

    @cython.locals(child=Py_ssize_t, floor=Py_ssize_t, low=Py_ssize_t, high=Py_ssize_t)
    cdef inline void _open(self, Py_ssize_t node) except *
    cdef inline void _add(self, int node, int depth) except *
