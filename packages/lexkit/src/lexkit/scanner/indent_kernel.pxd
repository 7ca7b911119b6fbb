cimport cython

cimport lexkit._copied.native as native
from lexkit.scanner.scan_kernel cimport Scanner

cdef int END, OPENER, CLOSER, LINE_END, INPUT_END, NO_BLOCK, MAX_WIDTH
cdef int ENTRY_SIZE, ENTRY_POSITION, ENTRY_BLOCK, ENTRY_BRACKET_DEPTH, ENTRY_AT_LINE_START


@cython.final
cdef class IndentRules:
    cdef int newline, indent, dedent, tab_size
    cdef bint in_newline
    cdef object role_array
    cdef const int *roles


@cython.final
cdef class Indenter:
    cdef Scanner scanner
    cdef IndentRules rules
    cdef native.Vector blocks, history, misaligned
    cdef Py_ssize_t block, line_offset
    cdef int bracket_depth
    cdef bint at_line_start, drops_empty_lines

    cdef int begin(self, Scanner scanner, IndentRules rules) except -1

    @cython.locals(history="const int *", entry=Py_ssize_t, position=Py_ssize_t)
    cdef void rewind(self, Py_ssize_t count) noexcept nogil

    @cython.locals(
        starts_line=bint, width=int, outer=Py_ssize_t, position=Py_ssize_t, kind=int, role=int
    )
    cdef int read(self, Py_ssize_t context) except -1 nogil

    @cython.locals(ends_line=bint)
    cdef int _close_input(self, Py_ssize_t position) except -1 nogil

    @cython.locals(kind=int)
    cdef bint _ends_empty_line(self) noexcept nogil

    @cython.locals(opener=int)
    cdef bint _closes_a_bracket(self) noexcept nogil
    cdef inline int _width(self, Py_ssize_t block) noexcept nogil
    cdef int _add(self, int kind, Py_ssize_t block, bint at_line_start) except -1 nogil
    cdef int _remember_state(self) except -1 nogil

    @cython.locals(
        count=Py_ssize_t, position=Py_ssize_t, kind=int, index=Py_ssize_t, width=cython.longlong
    )
    cdef int _measure_line(self) except -1 nogil

    @cython.locals(count=Py_ssize_t, position=Py_ssize_t, width=int, kind=int)
    cdef int _measure_last_newline(self, Py_ssize_t context) except -1 nogil

    @cython.locals(newline=Py_ssize_t, start=Py_ssize_t, index=Py_ssize_t, width=cython.longlong)
    cdef int _measure_newline(self) noexcept nogil
