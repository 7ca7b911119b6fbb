cimport cython

cimport treekit._copied.native as native
cimport treekit.core.primitives as primitives
from treekit.core.store_kernel cimport Store

cdef object Tree, _STORE_SLOT


@cython.final
cdef class TreeFactory:
    cdef object schema
    cdef tuple kind_names, field_names
    cdef int token_kind_count

    @cython.locals(store=Store, is_vouched=bint)
    cpdef make_tree(
        self, str text, str name, packed, Py_ssize_t count, missing,
        comments, tuple errors, voucher, tuple places=*, bint needs_checks=*
    )
