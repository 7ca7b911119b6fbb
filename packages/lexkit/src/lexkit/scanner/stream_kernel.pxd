cimport cython

cimport lexkit._copied.native as native
from lexkit.scanner.indent_kernel cimport Indenter, IndentRules
from lexkit.scanner.match_kernel cimport LoadedTables
from lexkit.scanner.scan_kernel cimport Scanner

cdef int END, NO_FRAME
cdef Py_ssize_t CHARACTERS_BETWEEN_SIGNALS, TOKENS_PER_RELEASE
cdef object _NO_SPLICES


@cython.final
cdef class LoadedLexer:
    cdef object lexer, splice
    cdef LoadedTables tables
    cdef IndentRules indent_rules
    cdef list comment_kinds

    @cython.locals(stream=Stream)
    cpdef Stream open(self, text, bint from_file, bint keep_trivia=*, bint needs_arrays=*)


@cython.final
cdef class Stream:
    cdef LoadedLexer loaded
    cdef Scanner scanner
    cdef Indenter indenter
    cdef object spliced, file_text
    cdef bint has_cuts, is_reading
    cdef native.Gil gil

    cdef int begin(
        self, LoadedLexer loaded, str text, bint from_file, bint keep_trivia, bint needs_arrays
    ) except -1
    cdef int refuse_to_read(self, int context) except -1 with gil
    cdef inline int _check_idle(self) except -1

    @cython.locals(count=Py_ssize_t)
    cpdef read_all(self)

    @cython.locals(gil="native.Gil *")
    cdef int _read_without_gil(self) except -1 nogil

    @cython.locals(signals_at=Py_ssize_t, kind=int, _=Py_ssize_t)
    cdef int _read_to_end(self) except -1 nogil
    cpdef rewind(self, Py_ssize_t count)
    cdef int _check_index(self, Py_ssize_t index) except -1
    cpdef str spelling(self, Py_ssize_t index)
    cpdef tuple span(self, Py_ssize_t index)
    cpdef tuple spans(self)

    @cython.locals(count=Py_ssize_t, columns=tuple)
    cpdef tuple take_columns(self)
    cdef tuple _original_span(self, int start, int end)

    @cython.locals(
        cuts="const int *", shifts="const int *", cut_count=Py_ssize_t, original=str,
        offset=Py_ssize_t, is_after_cut=bint, passed=Py_ssize_t,
        index=Py_ssize_t, start=int, end=int,
    )
    cdef int _restore_offsets(self, int *starts, int *ends) except -1

    @cython.locals(comments=list, recorded="const int *", match=Py_ssize_t, contestant=int)
    cdef list _comments(self)
    cdef inline bint _may_have_problems(self) noexcept

    @cython.locals(scanner=Scanner)
    cdef _scan(self)


cdef int read_token(Stream stream, int context, native.Gil *gil) except -1 nogil
cdef bint _has_surrogates(str text) except -1
