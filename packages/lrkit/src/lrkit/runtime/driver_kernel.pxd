cimport cython

cimport lrkit._copied.native as native
from lrkit.runtime.feedback.channel_kernel cimport Channel
from lrkit.tables.table_kernel cimport LoadedTable

cdef int SHIFT, INSERT, SKIP, POP, END, ACCEPTED, STUCK, PAUSED, OWN_MOVE, MAX_SILENT_REDUCTIONS
cdef Py_ssize_t MAX_REDUCTIONS_PER_TOKEN, TOKENS_BETWEEN_SIGNALS, TOKENS_PER_RELEASE
cdef int SILENT, NO_OUTCOME, PASS_THROUGH, SPLICE


@cython.final
cdef class DriverTables:
    cdef LoadedTable table
    cdef list held
    cdef bint is_contextual
    cdef const int *lexer_contexts
    cdef const int *hook_numbers
    cdef int *states

    @cython.locals(
        production_shapes="const int *", label_offsets="const int *", state=Py_ssize_t,
        production=int, length=int, shape=int, has_labels=bint, changes_tree=bint, is_heard=bint,
    )
    cdef int _describe_states(self, shapes, Py_ssize_t production_count) except -1


@cython.final
cdef class Driver:
    cdef DriverTables tables
    cdef LoadedTable table
    cdef Channel channel
    cdef object stack_memory, log_memory, stream, kind_array
    cdef native.Pin kind_pin
    cdef int *stack
    cdef int *log
    cdef const int *kinds
    cdef native.Reader reader
    cdef native.Gil own_gil
    cdef native.Gil *gil
    cdef readonly Py_ssize_t top, log_length, position
    cdef Py_ssize_t stack_size, log_size, token_count, checkpoint, measured_at, measured_depth
    cdef readonly int lookahead
    cdef int lexer_lookahead
    cdef readonly bint contextual
    cdef bint has_edits, is_running, has_feedback, keeps_lexer_terminal

    cdef int begin(self, DriverTables tables, int start, Py_ssize_t expected_tokens) except -1
    cdef int check_idle(self) except -1
    cdef int read_on_demand(self, stream) except -1
    cdef int take_tokens(self, kinds, Py_ssize_t count) except -1

    @cython.locals(channel=Channel)
    cdef int connect(self, hooks, stream, str text, trivia) except -1
    cdef int _point_at_arrays(self) except -1

    @cython.locals(other=Driver)
    cpdef Driver copy(self)

    @cython.locals(outcome=int, stop=Py_ssize_t)
    cpdef int run(self, Py_ssize_t limit, Py_ssize_t steps=*) except -1

    @cython.locals(outcome=int, limit=Py_ssize_t)
    cdef int _feed_without_gil(self, Py_ssize_t count, Py_ssize_t steps) except -1 nogil

    @cython.locals(outcome=int)
    cpdef int step(self, int terminal, int operation) except -1

    @cython.locals(log_length=Py_ssize_t, outcome=int)
    cdef int _step(self, int terminal, int operation) except -1
    cdef int _get_stuck(self, int operation) except -1

    @cython.locals(
        moves="const int *", states="const int *", below=Py_ssize_t, length=Py_ssize_t,
        terminal_count=int, own_move=int, stack="int *", log="int *", top=Py_ssize_t,
        log_length=Py_ssize_t, has_feedback=bint, has_all_tokens=bint, highest_reduce=int,
        may_reclassify=bint, capacity=Py_ssize_t, state=Py_ssize_t, position=Py_ssize_t,
        limit=Py_ssize_t, terminal=Py_ssize_t, lexer_terminal=int, reclassify=bint,
        checkpoint=Py_ssize_t, silent_allowance=int, outcome=int, move=int, left_side=Py_ssize_t,
        production=Py_ssize_t, hook=int,
    )
    cdef int _feed(self, Py_ssize_t count, int operation, int given_terminal) except -1 nogil

    @cython.locals(context=int, terminal=int)
    cdef inline int _read(self, Py_ssize_t state) except -1 nogil
    cdef int _read_in_python(self, int context) except -1 with gil

    @cython.locals(entry=int)
    cdef inline bint _follows_discard(self) noexcept nogil

    @cython.locals(index=Py_ssize_t, allowance=Py_ssize_t)
    cdef bint _is_looping(self, Py_ssize_t checkpoint) noexcept nogil
    cdef inline Py_ssize_t _capacity(self) noexcept nogil
    cdef Py_ssize_t _reserve(self) except -1 nogil
    cdef int _grow(self) except -1 with gil
    cpdef discard(self, int symbol, int operation)
    cdef bint _may_discard(self, int symbol, int operation) noexcept

    @cython.locals(entry=int, operation=int, first=Py_ssize_t, index=Py_ssize_t)
    cpdef undo(self, Py_ssize_t log_length)
    cdef inline void _push(self, int symbol) noexcept

    @cython.locals(log_length=Py_ssize_t, lookahead=int, outcome=int)
    cpdef bint allows(self, int terminal) except -1

    @cython.locals(terminals=list, terminal=int, is_candidate=bint)
    cpdef list expected(self)


cdef _filled_from(longer, old)
