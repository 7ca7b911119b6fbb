cimport cython

from treekit.core cimport primitives
from treekit.core.store_kernel cimport Store

cdef object Tree, _STORE_SLOT


@cython.final
cdef class TreeFactory:
    cdef object schema
    cdef tuple kind_names, field_names
    cdef int token_kind_count

    @cython.locals(store=Store)
    cpdef make_tree(
        self, str text, str name, packed, missing, comments, tuple errors, bint is_verified
    )
