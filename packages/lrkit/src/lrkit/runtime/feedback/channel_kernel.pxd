cimport cython

cimport lrkit._copied.native as native
from lrkit.runtime.feedback.names_kernel cimport NameTable
from lrkit.tables.table_kernel cimport LoadedTable

cdef int SHIFT, INSERT, SKIP, END, LEXICAL_ERROR, NO_NAME, NO_TERMINAL, ASK_FEEDBACK
cdef int PYTHON_STATE, ENTRY_SIZE
cdef Py_ssize_t HISTORY_TOKENS, MAX_TRIAL_REDUCTIONS, MAX_LOOK_BACK, MAX_LENGTH


cdef class FeedbackKernel:
    cdef int run_hook(self, int opcode) except -1 nogil
    cdef int guess(self, int lexer_terminal, int assigned) except -9 nogil


@cython.final
cdef class Channel:
    cdef object feedback, stream, state, driver_arrays
    cdef LoadedTable table
    cdef NameTable names
    cdef FeedbackKernel kernel
    cdef tuple terminal_names
    cdef dict terminal_numbers, known_guesses
    cdef list methods, held, old_states, answers
    cdef set unlisted, expected_at_error
    cdef const int *opcodes
    cdef const int *stack
    cdef const int *log
    cdef const int *kinds
    cdef const int *starts
    cdef const int *ends
    cdef native.Characters text
    cdef native.Vector alternatives, first_alternatives, scratch, journal
    cdef native.Gil gil
    cdef bint guess_is_final, recovering, has_ended, is_claimed
    cdef int cached_name
    cdef readonly Py_ssize_t guess_count
    cdef Py_ssize_t position, parser_state, top, timestamp, token_count, spelled_count
    cdef Py_ssize_t text_length, cached_position, trim_position, trim_length, old_state_count

    cdef int set_up(self, hooks, stream, LoadedTable table) except -1

    @cython.locals(terminal=int)
    cdef int begin(self, str text, trivia) except -1
    cdef int end(self) except -1
    cdef int borrow_tokens(self, kinds, Py_ssize_t count) except -1
    cdef int begin_recovery(self) except -1
    cdef revise(self, diagnostic, Py_ssize_t position, set expected)

    @cython.locals(in_range=bint)
    cpdef bint is_reclassifiable(self, int terminal) noexcept

    cpdef int classify_ahead(
        self, int lexer_terminal, Py_ssize_t position, Py_ssize_t state, Py_ssize_t log_length
    ) except -1

    @cython.locals(assigned=int, guess=int)
    cdef int classify(
        self, int lexer_terminal, Py_ssize_t position, Py_ssize_t state, Py_ssize_t log_length,
        Py_ssize_t top,
    ) except -1 nogil

    @cython.locals(index=Py_ssize_t)
    cdef inline bint _can_shift_an_alternative(self, int lexer_terminal) noexcept nogil

    @cython.locals(answers=list, guess=int, terminal=int, is_allowed=bint)
    cdef int _ask_feedback(self, Py_ssize_t position) except -9 with gil
    cdef int _call_guess(self, Py_ssize_t position) except -9
    cdef int call_hook(
        self, int hook, Py_ssize_t position, Py_ssize_t state, Py_ssize_t log_length, Py_ssize_t top
    ) except -1 nogil
    cdef int _call_method(self, int hook) except -1 with gil

    @cython.locals(name=int)
    cdef int name_at(self, Py_ssize_t position, bint adds) except -1 nogil
    cdef int _name_of_spelling(self, Py_ssize_t position, bint adds) except -1 with gil

    @cython.locals(exact=str)
    cdef int _name_of(self, text, bint adds) except -1
    cdef _spelling(self, Py_ssize_t position)
    cdef int assigned_to(self, int name) noexcept nogil
    cdef int assign_to(self, int name, int terminal) except -1 nogil

    @cython.locals(terminal=int)
    cdef int lexer_terminal_at(self, Py_ssize_t index) except -9 nogil
    cdef int _terminal_in_stream(self, Py_ssize_t index) except -9 with gil

    @cython.locals(position=Py_ssize_t, index=Py_ssize_t, entry=int, operation=int)
    cdef Py_ssize_t previous_position(self, Py_ssize_t distance) noexcept nogil

    @cython.locals(
        state=Py_ssize_t, top=Py_ssize_t, height=Py_ssize_t, move=int, below=int, _=Py_ssize_t
    )
    cdef bint can_shift(self, int terminal) noexcept nogil
    cdef int _number(self, name, str argument) except -1

    cdef int set_cell(self, int cell, int value) except -1 nogil
    cdef int keep_changes(self, Py_ssize_t log_length) except -1
    cdef inline int _record_state(self) except -1
    cdef inline int _record(self, int cell, int old_value) except -1 nogil
    cdef int _trim_journal(self) except -1 nogil

    @cython.locals(journal="int *", kept_states=Py_ssize_t, index=Py_ssize_t)
    cdef int _drop_old_entries(self) except -1 nogil
    cdef int _keep_old_states(self, Py_ssize_t count) except -1 with gil

    @cython.locals(entry=Py_ssize_t, cell=int)
    cdef int roll_back(self, Py_ssize_t log_length) except -1

    @cython.locals(terminal=int, name=int, old=int)
    cpdef assign(self, text, kind)

    @cython.locals(terminal=int)
    cpdef assigned(self, text)
    cpdef previous(self, distance=*)

    @cython.locals(position=Py_ssize_t, terminal=int)
    cpdef peek(self, distance=*)
    cdef inline int _check_open(self) except -1


cdef Py_ssize_t _within_reach(distance) except? -1
