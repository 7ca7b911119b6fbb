"""Builds a DFA from the NFA, by the subset construction.

In the textbook, a DFA state is the set of the NFA states that the input so far can lead to (Rabin
and Scott, "Finite Automata and Their Decision Problems", 1959). Here it is a list, in the order that
a backtracking engine would try them, as in RE2 (Russ Cox, "Regular Expression Matching in the
Wild", 2010). Each NFA state in the list is called a *thread*. The *seeds* of a DFA state are the
NFA states that a move leads to, and its threads are their ε-closure.

When a thread accepts, two kinds of thread are dropped, because they can no longer win:

- The later threads of the same contestant. In `a|ab`, the first option accepts after "a", so the
  thread that waits for "b" is dropped. In `ab|a`, that thread comes first, and stays. This gives
  alternation and lazy quantifiers their usual meaning.
- All threads of the contestants with a lower priority.

So the last accepting state on a path names the winner, and the scanner needs only longest match.

If a closure meets a lookaround, the DFA state is a *decision*. Each of its two branches closes the
same seeds again, with the result of that test known. A state in which a trigger accepts is a
decision too. It has the fallbacks tried, and leads to the same state without any trigger's threads.

A DFA can be exponentially larger than its NFA, as for `[ab]*a[ab]{30}`. So the construction stops
at the limits in `automaton.py`.

This module is compiled with the types in subsets_kernel.pxd, or run as it stands.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from itertools import accumulate, chain

from lexkit._copied import native
from lexkit.dfa import automaton
from lexkit.dfa.automaton import (
    FIRST_SYMBOL,
    LOOKS_AHEAD,
    LOOKS_BEHIND,
    TO_FALSE,
    TO_TEST,
    TO_TRUE,
    TRIES_FALLBACKS,
)
from lexkit.dfa.charset import Alphabet
from lexkit.dfa.nfa import (
    ACCEPT,
    CHOICE,
    CONTESTANT,
    IF_HOLDS,
    LOOKBEHIND,
    READ,
    ROUND_END,
    ROUND_START,
    TRIGGER,
    Nfa,
)
from lexkit.dfa.table import FIRST_CLASS, NO_WINNER, TEST_HOLDS

# For some tests, by the numbers of their patterns, whether they hold.
Known = dict[int, bool]

# How many integers the record of a part has, and where its fields are. See `_split_classes`.
PART_SIZE = 4
PART_PARENT = 0
PART_SEED = 1
PART_CHILD = 2  # The latest child.
PART_STATE = 3  # The DFA state that its classes lead to, or -1 if that is not yet known.

# What a closure's visit to an NFA state counts for. One in an empty round is also stored in a set.
STEPS_PER_VISIT = 3
STEPS_PER_VISIT_IN_ROUND = 16


class SubsetConstruction:
    """One run of the construction.

    Attributes:
        kinds, targets, arguments, pattern_of, roles, contestants: The NFA's lists, as pointers
            where this is compiled. `arrays` keeps them alive.
        ranks: For each pattern, a number from 0 that rises with its priority.
        classes, class_offsets: The classes of set `n` start at `class_offsets[n]` in `classes`.
        moves, labels: The DFA so far. A state gets its row of `moves` when its turn comes.
        threads, thread_offsets: The threads of state `n` start at `thread_offsets[n]` in `threads`.
            For a decision, they are the lookarounds that its closure met.
        state_of_key: For the threads and the label of a state, its number.
        state_of_seeds: The same by seeds. Many moves have the same, so they are closed only once.
        questions: For a decision whose turn has not come, what it needs to make its branches.
        branch_of: For a decision that tries the fallbacks, the state that it leads to.
        seeds: The input of `_closure`, with the best seed last.
        reached, lookarounds: Its output: the threads, and all the lookarounds that it met.
        steps, steps_of: The work so far, in all and for each pattern.
        visited: For each NFA state, the number of the last closure that visited it.
        classes_read, part_of, parts: The output of `_split_classes`: the classes that some thread
            reads, the part of each class, and the records of the parts.
    """

    def __init__(self, nfa: Nfa, priorities: Sequence[int], alphabet: Alphabet) -> None:
        if len(alphabet.classes_of) != len(nfa.sets):
            raise ValueError("the alphabet is not that of this NFA")
        rank_of = {priority: rank for rank, priority in enumerate(sorted(set(priorities)))}
        self.arrays: list[array[int]] = []
        self.nfa = nfa
        self.nfa_state_count = len(nfa.kinds)
        self.kinds = self._pointer_to(nfa.kinds)
        self.targets = self._pointer_to(nfa.targets)
        self.arguments = self._pointer_to(nfa.arguments)
        self.pattern_of = self._pointer_to(nfa.pattern_of)
        self.roles = self._pointer_to(nfa.roles)
        self.contestants = self._pointer_to(nfa.contestants)
        self.ranks = self._pointer_to([rank_of[priorities[each]] for each in nfa.contestants])
        self.classes = self._pointer_to(list(chain.from_iterable(alphabet.classes_of)))
        self.class_offsets = self._pointer_to([0, *accumulate(map(len, alphabet.classes_of))])
        self.visited = self._pointer_to([0] * len(nfa.kinds))
        self.steps_of = self._pointer_to([0] * len(nfa.roles))
        self.part_of = self._pointer_to([0] * alphabet.class_count)

        self.width = FIRST_SYMBOL + alphabet.class_count
        self.empty_row = array("i", [0]) * self.width
        self.moves = array("i")
        self.labels = native.new_vector()
        self.threads = native.new_vector()
        self.thread_offsets = native.new_vector()
        native.push(self.thread_offsets, 0)
        self.state_of_key: dict[bytes, int] = {}
        self.state_of_seeds: dict[bytes, int] = {}
        self.questions: dict[int, tuple[array[int], Known, bool, int]] = {}
        self.branch_of: dict[int, int] = {}
        self.closure_count = 0
        self.steps = 0
        self.max_steps = automaton.MAX_STEPS

        self.seeds = native.new_vector()
        self.stack = native.new_vector()
        self.reached = native.new_vector()
        self.lookarounds = native.new_vector()
        self.classes_read = native.new_vector()
        self.parts = native.new_vector()

    def __dealloc__(self) -> None:
        native.free(self.labels)
        native.free(self.threads)
        native.free(self.thread_offsets)
        native.free(self.seeds)
        native.free(self.stack)
        native.free(self.reached)
        native.free(self.lookarounds)
        native.free(self.classes_read)
        native.free(self.parts)

    def _pointer_to(self, values: list[int]) -> array[int]:
        self.arrays.append(array("i", values))
        return native.ints(self.arrays[len(self.arrays) - 1])

    def run(self, groups: Sequence[Sequence[int]]) -> automaton.Dfa | None:
        """The DFA, or None if it passes a limit. A group lists NFA states, in the order that wins."""
        if self.labels.length:
            raise RuntimeError("a construction runs only once")
        self._state_of_threads(NO_WINNER)  # State 0 has no threads.
        starts = []
        for group in groups:
            self._set_seeds(group)
            starts.append(self._close({}, True))
            if self.steps > self.max_steps:
                return None
        max_states = min(
            automaton.SPARE_STATES
            + automaton.STATES_PER_NFA_STATE * len(self.nfa.kinds)
            + automaton.STATES_PER_START * len(set(starts)),
            automaton.MAX_CELLS // (FIRST_CLASS + self.width - FIRST_SYMBOL),
        )
        state = 0
        while state < self.labels.length:  # States are added while this loop runs.
            native.check_signals()
            self.moves += self.empty_row
            if self.labels.items[state] >= TEST_HOLDS:
                self._add_moves(state)
            elif self.labels.items[state] == TRIES_FALLBACKS:
                row = state * self.width
                self.moves[row + TO_TRUE] = self.moves[row + TO_FALSE] = self.branch_of[state]
            else:
                self._add_branches(state)
            if self.labels.length > max_states or self.steps > self.max_steps:
                return None
            state += 1
        if LOOKBEHIND in self.nfa.roles:
            self._skip_settled_lookbehinds()
        return automaton.Dfa(self.width, self.moves, native.to_array(self.labels), starts)

    def states(self) -> tuple[array[int], array[int], array[int]]:
        """The `labels`, `threads` and `thread_offsets`, which show why a DFA grew too large."""
        threads = native.to_array(self.threads)
        return native.to_array(self.labels), threads, native.to_array(self.thread_offsets)

    def steps_if_exhausted(self) -> list[int]:
        """If it was the steps that ran out, how many each pattern took. Otherwise, nothing."""
        count = len(self.nfa.roles) if self.steps > self.max_steps else 0
        return [self.steps_of[pattern] for pattern in range(count)]

    # Moves

    def _add_moves(self, state: int) -> None:
        """Fills in the row of a state that reads."""
        self._split_classes(state)
        moves = native.ints(self.moves)
        parts = self.parts.items
        for index in range(self.classes_read.length):
            character_class = self.classes_read.items[index]
            part = self.part_of[character_class]
            self.part_of[character_class] = 0
            if parts[part + PART_STATE] < 0 and self.steps <= self.max_steps:
                parts[part + PART_STATE] = self._state_of_part(part)
            moves[state * self.width + FIRST_SYMBOL + character_class] = parts[part + PART_STATE]

    def _split_classes(self, state: int) -> None:
        """Divides the classes into *parts*, where the same threads read all classes of a part.

        A state has a move on many classes, but they lead to few different states, so each part is
        closed only once. All classes start in part 0. Each thread then moves the classes that it
        reads from their parts to children of those parts, which have its target as one more seed.
        """
        part_of = self.part_of
        classes = self.classes
        self.classes_read.length = 0
        native.fill(self.parts, PART_SIZE, 0)
        for index in range(self.thread_offsets.items[state], self.thread_offsets.items[state + 1]):
            thread = self.threads.items[index]
            first_child = self.parts.length
            first = self.class_offsets[self.arguments[thread]]
            end = self.class_offsets[self.arguments[thread] + 1]
            self.steps += end - first
            self.steps_of[self.pattern_of[thread]] += end - first
            if self.steps > self.max_steps:
                break
            for offset in range(first, end):
                part = part_of[classes[offset]]
                if part == 0:
                    native.push(self.classes_read, classes[offset])
                if self.parts.items[part + PART_CHILD] < first_child:
                    self.parts.items[part + PART_CHILD] = self.parts.length
                    native.push(self.parts, part)
                    native.push(self.parts, self.targets[thread])
                    native.push(self.parts, 0)
                    native.push(self.parts, -1)
                part_of[classes[offset]] = self.parts.items[part + PART_CHILD]

    def _state_of_part(self, part: int) -> int:
        self.seeds.length = 0
        while part:
            native.push(self.seeds, self.parts.items[part + PART_SEED])
            part = self.parts.items[part + PART_PARENT]
        return self._state_of_seeds()

    def _state_of_seeds(self) -> int:
        key = native.to_array(self.seeds).tobytes()
        state = self.state_of_seeds.get(key)
        if state is None:
            state = self.state_of_seeds[key] = self._close({}, False)
        return state

    def _set_seeds(self, seeds: Sequence[int]) -> None:
        self.seeds.length = 0
        for seed in reversed(seeds):
            if not 0 <= seed < self.nfa_state_count:
                raise IndexError(f"the NFA has no state {seed}")
            native.push(self.seeds, seed)

    # Decisions

    def _add_branches(self, state: int) -> None:
        """Fills in the row of a decision that makes a test."""
        moves = native.ints(self.moves)
        row = state * self.width
        seeds, known, is_start, test = self.questions.pop(state)
        self.steps += len(known)
        self._set_seeds([self.nfa.starts[test]])
        moves[row + TO_TEST] = self._state_of_seeds()
        self._set_seeds(seeds[::-1])
        moves[row + TO_TRUE] = self._close({**known, test: True}, is_start)
        moves[row + TO_FALSE] = self._close({**known, test: False}, is_start)

    def _skip_settled_lookbehinds(self) -> None:
        """Leads each move past the lookbehinds that the character which it reads settles.

        After the "f" of `if\\b`, there is no need to test whether a word character is behind.
        """
        moves = native.ints(self.moves)
        labels = self.labels.items
        offsets = self.thread_offsets.items
        width = self.width
        for state in range(self.labels.length):
            native.check_signals()
            if labels[state] < TEST_HOLDS or offsets[state] == offsets[state + 1]:
                continue
            # Within a lookbehind, the character that was read last is ahead of the position.
            if self.roles[self.pattern_of[self.threads.items[offsets[state]]]] == LOOKBEHIND:
                continue
            for symbol in range(FIRST_SYMBOL, width):
                target = moves[state * width + symbol]
                while labels[target] == LOOKS_BEHIND:
                    test = moves[target * width + TO_TEST]
                    after = moves[test * width + symbol]
                    if labels[test] == TEST_HOLDS or labels[after] == TEST_HOLDS:
                        target = moves[target * width + TO_TRUE]
                    elif labels[test] == NO_WINNER and after == 0:
                        target = moves[target * width + TO_FALSE]
                    else:
                        break
                moves[state * width + symbol] = target

    # Closures

    def _close(self, known: Known, is_start: bool) -> int:
        """The DFA state for the ε-closure of the seeds. It is added if it is new."""
        native.check_signals()
        self._closure(known)
        reached = self.reached.items
        label = NO_WINNER
        lowest_rank = 0  # The threads of lower ranks are dropped.
        trigger_rank = -1  # The highest rank of a trigger that accepts.
        for index in range(self.reached.length):
            if self.kinds[reached[index]] != ACCEPT:
                continue
            pattern = self.pattern_of[reached[index]]
            if self.roles[pattern] == TRIGGER:
                trigger_rank = max(trigger_rank, self.ranks[pattern])
            elif self.roles[pattern] != CONTESTANT:
                # A test asks only whether there is a match, so it stops at the first.
                self.reached.length = 0
                return self._state_of_threads(TEST_HOLDS)
            # An empty match does not count. Of equal priorities, the first wins.
            elif not is_start and (label == NO_WINNER or self.ranks[pattern] > lowest_rank):
                label = self.contestants[pattern]
                lowest_rank = self.ranks[pattern]
        is_triggered = trigger_rank >= lowest_rank

        count = 0
        test = -1
        for index in range(self.reached.length):
            thread = reached[index]
            pattern = self.pattern_of[thread]
            if self.kinds[thread] == ACCEPT or self.ranks[pattern] < lowest_rank:
                continue
            if is_triggered and self.roles[pattern] == TRIGGER:
                continue
            if self.kinds[thread] == READ:
                reached[count] = thread
                count += 1
            # A lookbehind is asked first, where the move into the state can often settle it.
            elif test < 0 or self.roles[self.arguments[thread]] > self.roles[test]:
                test = self.arguments[thread]
        self.reached.length = count

        if test >= 0:
            label = LOOKS_BEHIND if self.roles[test] == LOOKBEHIND else LOOKS_AHEAD
            state = self._add_state(self.lookarounds, label)
            self.questions[state] = (native.to_array(self.seeds), known, is_start, test)
            return state
        state = self._state_of_threads(label)
        if not is_triggered:
            return state
        self.reached.length = 0
        decision = self._add_state(self.reached, TRIES_FALLBACKS)
        self.branch_of[decision] = state
        return decision

    def _closure(self, known: Known) -> None:
        """Finds the threads that the seeds reach without input. One stops at a test that is unknown.

        They come best first, because the search is depth first and takes each choice in order.
        """
        self.closure_count += 1
        self.reached.length = 0
        self.lookarounds.length = 0
        # A visit is a state, and the count of the rounds around it that have read nothing yet.
        self.stack.length = 0
        for index in range(self.seeds.length):
            native.push(self.stack, self.seeds.items[index])
            native.push(self.stack, 0)
        visits_in_rounds = set()
        accepted = -1  # The last pattern to accept. Its threads lie side by side.
        while self.stack.length and self.steps <= self.max_steps:
            self.stack.length -= 2
            state = self.stack.items[self.stack.length]
            empty_rounds = self.stack.items[self.stack.length + 1]
            if self.pattern_of[state] == accepted:
                continue
            steps_before = self.steps
            while True:
                self.steps += STEPS_PER_VISIT
                kind = self.kinds[state]
                if empty_rounds and kind != READ:
                    if (state, empty_rounds) in visits_in_rounds:
                        break
                    visits_in_rounds.add((state, empty_rounds))
                    self.steps += STEPS_PER_VISIT_IN_ROUND
                    native.check_signals()
                elif self.visited[state] == self.closure_count:
                    break
                else:
                    self.visited[state] = self.closure_count

                if kind in (READ, ACCEPT):
                    native.push(self.reached, state)
                    if kind == ACCEPT:
                        accepted = self.pattern_of[state]
                    break
                if kind == CHOICE:
                    native.push(self.stack, self.arguments[state])
                    native.push(self.stack, empty_rounds)
                elif kind == ROUND_START:
                    empty_rounds += 1
                elif kind == ROUND_END:
                    if empty_rounds:
                        empty_rounds -= 1
                        state = self.arguments[state]
                        continue
                else:
                    native.push(self.lookarounds, state)
                    holds = known.get(self.arguments[state])
                    if holds is None:
                        native.push(self.reached, state)
                    if holds is not (kind == IF_HOLDS):
                        break
                state = self.targets[state]
            self.steps_of[self.pattern_of[state]] += self.steps - steps_before

    def _state_of_threads(self, label: int) -> int:
        """The state with the threads that were reached, and this label. It is added if it is new."""
        native.push(self.reached, label)
        key = native.to_array(self.reached).tobytes()
        self.reached.length -= 1
        state = self.state_of_key.get(key)
        if state is None:
            state = self.state_of_key[key] = self._add_state(self.reached, label)
        return state

    def _add_state(self, threads: native.Vector, label: int) -> int:
        for index in range(threads.length):
            native.push(self.threads, threads.items[index])
        native.push(self.thread_offsets, self.threads.length)
        native.push(self.labels, label)
        return self.labels.length - 1


native.seal(globals())
