cimport cython

cdef object IDENTIFIER, TYPE_NAME


@cython.final
cdef class NameBinding:
    cdef object name, terminal, hidden_terminal


@cython.final
cdef class ScopeState:
    cdef tuple bindings, open_scopes, open_declarators
    cdef object declarator_name
    cdef ScopeState parameter_scope
    cdef bint in_typedef


cdef class Scopes:
    cdef public ScopeState state
    cdef public object assign, assigned, previous, peek
    cdef public bint tracks_only_types

    @cython.locals(old=ScopeState, copy=ScopeState)
    cdef ScopeState _next_state(self)

    @cython.locals(before=ScopeState, state=ScopeState)
    cdef _enter_scope(self)

    @cython.locals(before=ScopeState, bindings=tuple, binding=NameBinding)
    cdef _leave_scope(self)

    @cython.locals(before=ScopeState, state=ScopeState)
    cdef _cancel_scope(self)

    @cython.locals(inside=ScopeState, before=ScopeState, parameters=tuple, parameter=NameBinding)
    cdef _enter_function_body(self)

    @cython.locals(before=ScopeState, state=ScopeState)
    cdef _begin_declarator(self)

    @cython.locals(state=ScopeState)
    cdef _declare(self)

    @cython.locals(before=ScopeState, state=ScopeState)
    cdef _end_declarator(self, object terminal)

    @cython.locals(binding=NameBinding)
    cdef _bind(self, object name, object terminal)
