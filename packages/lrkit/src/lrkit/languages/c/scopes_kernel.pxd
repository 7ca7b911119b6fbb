cimport cython

cimport lrkit._copied.native as native
from lrkit.runtime.feedback.channel_kernel cimport Channel, FeedbackKernel

cdef int ASK_FEEDBACK, KERNEL_STATE, NO_TERMINAL
cdef int ENTER_SCOPE, LEAVE_SCOPE, CANCEL_SCOPE, LEAVE_PARAMETERS, ENTER_FUNCTION, BEGIN_TYPEDEF
cdef int END_DECLARATION, BEGIN_DECLARATOR, DECLARE, DECLARE_OLD_PARAMETER, DECLARE_ENUMERATOR
cdef int END_MEMBER
cdef Py_ssize_t LAST_BINDING, IN_TYPEDEF, BEFORE_SCOPE, BEFORE_DECLARATOR, DECLARATOR_NAME
cdef Py_ssize_t AFTER_PARAMETERS, STATE_SIZE
cdef Py_ssize_t NAME, TERMINAL, HIDDEN_TERMINAL, EARLIER_BINDING, BINDING_SIZE


@cython.final
cdef class Scopes:
    cdef Channel channel
    cdef native.Vector states, bindings
    cdef bint tracks_only_types
    cdef int identifier, type_name

    @cython.locals(inside=int)
    cdef int run_hook(self, int opcode) except -1 nogil
    cdef inline int _state(self) noexcept nogil
    cdef inline int _get(self, int state, Py_ssize_t field) noexcept nogil
    cdef inline void _set(self, int state, Py_ssize_t field, int value) noexcept nogil

    @cython.locals(old=int, copy=int, field=Py_ssize_t)
    cdef int _next_state(self) except -1 nogil

    @cython.locals(before=int, state=int)
    cdef int _enter_scope(self) except -1 nogil

    @cython.locals(before=int, binding=int, name=int)
    cdef int _leave_scope(self) except -1 nogil

    @cython.locals(before=int, state=int)
    cdef int _cancel_scope(self) except -1 nogil

    @cython.locals(inside=int, before=int, binding=int)
    cdef int _enter_function_body(self) except -1 nogil

    @cython.locals(name=int, before=int, state=int)
    cdef int _begin_declarator(self) except -1 nogil

    @cython.locals(state=int, hidden=int)
    cdef int _declare(self) except -1 nogil

    @cython.locals(before=int, state=int)
    cdef int _end_declarator(self, int terminal) except -1 nogil

    @cython.locals(binding=int)
    cdef int _bind(self, int name, int terminal) except -1 nogil


cdef class CKernel(FeedbackKernel):
    cdef Channel channel
    cdef Scopes scopes
    cdef int identifier, integer, bracket, attribute_open, restrict_keyword, star

    cdef int run_hook(self, int opcode) except -1 nogil

    @cython.locals(following=int, before=int, is_known_name=bint)
    cdef int guess(self, int lexer_terminal, int assigned) except -9 nogil
