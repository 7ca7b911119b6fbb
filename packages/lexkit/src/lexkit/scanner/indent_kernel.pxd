cimport cython

from lexkit.scanner.scan_kernel cimport Scanner


@cython.final
cdef class IndentState:
    cdef tuple widths
    cdef int bracket_depth
    cdef bint at_line_start


@cython.locals(state=IndentState)
cdef IndentState _state(tuple widths, int bracket_depth, bint at_line_start)


@cython.final
cdef class Indenter:
    cdef Scanner scanner
    cdef int newline, indent, dedent, tab_size
    cdef bint in_newline
    cdef set openers, closers
    cdef readonly Py_ssize_t count
    cdef readonly object kinds, starts, ends
    cdef object scanner_counts
    cdef list states
    cdef readonly list misaligned

    @cython.locals(
        scanner=Scanner, before=IndentState, after=IndentState, widths=tuple, depth=int, kind=int,
        top=Py_ssize_t,
    )
    cpdef int read(self, Py_ssize_t context) except -1

    @cython.locals(opener=int)
    cdef bint _closes_a_bracket(self) except -1
    cdef int _emit(self, int kind, start, end, IndentState state) except -1

    @cython.locals(scanner=Scanner, kind=int)
    cdef tuple _measure_line(self)

    @cython.locals(scanner=Scanner)
    cdef tuple _measure_newline(self)
