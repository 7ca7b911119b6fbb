cimport cython

cimport lrkit._copied.native as native
from lrkit.recovery.containers_kernel cimport Heap, Numbering
from lrkit.runtime.driver_kernel cimport Driver
from lrkit.tables.table_kernel cimport LoadedTable

cdef int REJECTS, ACCEPTS, REQUIRED_SHIFTS, MAX_REDUCTIONS, DELETE_PENALTY, BACK_UP_UNIT
cdef int MAX_REPAIR_LENGTH
cdef int NO_STEPS, DELETE, INSERT_GROUP, TOKEN_SIZE, SHIFT, INSERT, SKIP
cdef long long COST_UNIT, FORBIDDEN


@cython.final
cdef class EditCosts:
    cdef list held
    cdef const int *delete_costs
    cdef const int *insert_penalties
    cdef const int *group_costs
    cdef const int *group_offsets
    cdef const int *group_terminals
    cdef int terminal_count, group_count


@cython.final
cdef class RepairSearch:
    cdef Driver driver
    cdef LoadedTable table
    cdef EditCosts costs
    cdef Numbering known_tokens, pushed, configurations
    cdef Heap queue
    cdef native.Vector tokens, scratch, steps, edits, best_scores
    cdef int base_top, error_position, last_respelling
    cdef readonly Py_ssize_t work
    cdef bint is_unfinished
    cdef object token_at
    cdef dict successes
    cdef readonly dict respellings

    cdef int _start_work(self) except -1
    cdef inline int _checked(self, int terminal) except -1
    cpdef long long next_cost(self)

    @cython.locals(
        score_limit=cython.longlong, score=cython.longlong, index=int, edit=int, stack=int,
        cursor=int, position=int, repair=int, token=int,
    )
    cpdef list explore(self, Py_ssize_t budget)

    @cython.locals(steps=list)
    cpdef list steps_of(self, int repair)

    @cython.locals(
        state=int, index=int, terminal=int, new_stack=int, new_score=cython.longlong, new_repair=int
    )
    cdef int _insert_each(
        self, int group, long long score, int stack, int cursor, int position, int repair
    ) except -1

    @cython.locals(
        shifts=int, has_edits=bint, phase=int, token=int, terminal=int, lexer_terminal=int,
        new_stack=int, base=cython.longlong, total=cython.longlong, group=int, edit=int,
    )
    cdef _expand(
        self, long long score, int stack, int cursor, int position, int repair, bint after_delete
    )
    cdef inline bint _is_far_enough(self, int past_error, int shifts) noexcept

    @cython.locals(index=Py_ssize_t)
    cdef inline bint _is_best(self, int stack, int place, long long score) except -1

    @cython.locals(state=int, index=int)
    cdef inline int _token(self, int cursor, int stack) except -1

    @cython.locals(index=int)
    cdef inline int _add_step(self, int operation, int terminal, int repair) except -1
    cdef _enqueue(self, long long score, int edit, int stack, int cursor, int position, int repair)
    cdef inline int _top_state(self, int stack) noexcept

    @cython.locals(
        scratch="int *", state=int, move=int, height=int, reductions=int, popped=int, index=int,
        _=int,
    )
    cdef int _shift(self, int stack, int terminal) except -9
