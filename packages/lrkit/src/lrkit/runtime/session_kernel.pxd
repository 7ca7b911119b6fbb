cimport cython

cimport lrkit._copied.native as native
from lrkit.runtime.driver_kernel cimport Driver, DriverTables
from lrkit.runtime.feedback.channel_kernel cimport Channel

cdef int ACCEPTED, END, INSERT, LEXICAL_ERROR, PAUSED, POP, SHIFT, SKIP
cdef Py_ssize_t _MAX_EXTRA_ENDS
cdef object ExternalTokens


@cython.final
cdef class Session:
    cdef readonly object tables, stream, name
    cdef readonly Channel channel
    cdef readonly str text
    cdef readonly Driver driver
    cdef readonly int start
    cdef readonly bint has_external_tokens, has_own_lexer
    cdef bint is_plain
    cdef object own_spans, _document, _trivia

    @cython.locals(driver=Driver, count=Py_ssize_t)
    cdef int begin(
        self, tables, DriverTables driver_tables, hooks, int start, stream, str text, name
    ) except -1
    cpdef close(self)
    cpdef trivia(self)
    cdef bint has_lexical_errors(self) except -1

    @cython.locals(driver=Driver)
    cpdef int context(self) except -1
    cpdef int as_terminal(self, int kind) except -1

    @cython.locals(driver=Driver)
    cpdef int peek(self, int context=*) except -1
    cpdef int shift(self) except -1

    @cython.locals(operation=int, terminal=int)
    cpdef bint take_steps(self, steps) except -1

    @cython.locals(driver=Driver, length=Py_ssize_t, steps=Py_ssize_t, limit=Py_ssize_t, outcome=int)
    cpdef bint advance(self) except -1

    @cython.locals(driver=Driver)
    cpdef pop_to(self, Py_ssize_t top)
