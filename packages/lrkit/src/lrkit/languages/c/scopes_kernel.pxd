cdef object NAME, TYPE


cdef class Scopes:
    cdef public tuple state
    cdef public object assign, assigned, previous, peek
    cdef public bint only_types

    cdef _enter(self)
    cdef _leave(self)
    cdef _name(self)
    cdef _declare(self)
