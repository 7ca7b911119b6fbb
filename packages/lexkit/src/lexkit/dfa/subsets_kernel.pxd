cimport cython

cimport lexkit._copied.native as native

# The module imports most of these constants. Declared here, they become C variables.
cdef int FIRST_SYMBOL, TO_TEST, TO_TRUE, TO_FALSE, LOOKS_AHEAD, LOOKS_BEHIND, TRIES_FALLBACKS
cdef int READ, ACCEPT, CHOICE, IF_HOLDS, ROUND_START, ROUND_END, CONTESTANT, TRIGGER, LOOKBEHIND
cdef int NO_WINNER, TEST_HOLDS
cdef int PART_SIZE, PART_PARENT, PART_SEED, PART_CHILD, PART_STATE
cdef int STEPS_PER_VISIT, STEPS_PER_VISIT_IN_ROUND


@cython.final
cdef class SubsetConstruction:
    cdef object nfa, moves, empty_row
    cdef list arrays
    cdef dict state_of_key, state_of_seeds, questions, branch_of
    cdef int *kinds
    cdef int *targets
    cdef int *arguments
    cdef int *pattern_of
    cdef int *roles
    cdef int *contestants
    cdef int *ranks
    cdef int *classes
    cdef int *class_offsets
    cdef int *visited
    cdef int *steps_of
    cdef int *part_of
    cdef native.Vector labels, threads, thread_offsets
    cdef native.Vector seeds, stack, reached, lookarounds, classes_read, parts
    cdef Py_ssize_t width, steps, max_steps, nfa_state_count
    cdef int closure_count

    cdef int *_pointer_to(self, list values) except? NULL

    @cython.locals(state=int, max_states=Py_ssize_t)
    cpdef object run(self, object groups)

    @cython.locals(moves="int *", parts="int *", index=Py_ssize_t, character_class=int, part=int)
    cdef int _add_moves(self, int state) except -1

    @cython.locals(
        part_of="int *", classes="int *", index=int, thread=int, first_child=Py_ssize_t, first=int,
        end=int, offset=int, part=int,
    )
    cdef int _split_classes(self, int state) except -1
    cdef int _state_of_part(self, int part) except -1
    cdef int _state_of_seeds(self) except -1

    @cython.locals(seed=int)
    cdef int _set_seeds(self, object seeds) except -1

    @cython.locals(moves="int *", row=Py_ssize_t)
    cdef int _add_branches(self, int state) except -1

    @cython.locals(
        moves="int *", labels="int *", offsets="int *", width=Py_ssize_t, state=Py_ssize_t,
        symbol=Py_ssize_t, target=int, test=int, after=int,
    )
    cdef int _skip_settled_lookbehinds(self) except -1

    @cython.locals(
        reached="int *", label=int, lowest_rank=int, trigger_rank=int, index=Py_ssize_t,
        pattern=int, is_triggered=bint, count=Py_ssize_t, test=int, thread=int, state=int,
        decision=int,
    )
    cdef int _close(self, dict known, bint is_start) except -1

    @cython.locals(
        index=Py_ssize_t, visits_in_rounds=set, accepted=int, state=int, empty_rounds=int, kind=int,
        steps_before=Py_ssize_t,
    )
    cdef int _closure(self, dict known) except -1
    cdef int _state_of_threads(self, int label) except -1

    @cython.locals(index=Py_ssize_t)
    cdef int _add_state(self, native.Vector threads, int label) except -1
