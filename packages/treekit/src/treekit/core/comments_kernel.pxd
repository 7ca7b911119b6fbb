cimport cython

cimport treekit._copied.native as native
cimport treekit.core.primitives as primitives
from treekit.core.span_kernel cimport Span
from treekit.core.store_kernel cimport Store

@cython.locals(spans=list)
cdef list all_comments(Store store)

@cython.locals(spans=list, index=Py_ssize_t)
cdef list comments_ending_at(Store store, offset)

@cython.locals(spans=list, index=Py_ssize_t, first=Py_ssize_t, last=Py_ssize_t, offset=object)
cdef list comments_following(Store store, Py_ssize_t node)

cdef Span _span(Store store, start, end)

@cython.locals(margins="int*", index=Py_ssize_t)
cdef _margins(Store store)

@cython.locals(
    leaves="int*", characters=native.Characters, latest=Py_ssize_t, node=Py_ssize_t,
    offset=Py_ssize_t,
)
cdef _solid_leaves(Store store)

@cython.locals(characters=native.Characters)
cdef Py_ssize_t _skip_blanks(str text, Py_ssize_t offset, Py_ssize_t direction) except? -2
