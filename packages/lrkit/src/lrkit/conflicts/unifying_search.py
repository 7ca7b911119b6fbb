"""Searches for a unifying counterexample: one sentence that both sides of a conflict can parse.

Two copies of the parser, side 0 and side 1, begin in the conflict's state. Each takes one of the
two actions. After that they always shift the same symbol, but each reduces by itself. If their
stacks become equal again, any way to finish the parse gives a sentence with two derivations.

The search does not know at first how the parser came to the conflict. Each stack begins as that one
state. When a reduction pops more states than there are, the search tries every way to put
predecessors beneath both stacks.

For `E -> E + E | id` and the conflict on `+`, with the stacks written as symbols:

                      side 0    side 1
    side 0 reduces    E         E + E        Three states are put beneath both stacks.
    both shift +      E +       E + E +
    both shift E      E + E     E + E + E
    side 1 reduces    E + E     E + E        The stacks are equal, so `E + E • + E` is ambiguous.

The search takes the most promising configuration first, so its examples are short, but they need
not be the shortest.

It follows Isradisaikul and Myers, "Finding counterexamples from parsing conflicts" (2015), with
these departures:

- Their parsers hold a stack of items, and must guess which production to enter next. Ours hold a
  stack of states, which stands for all such guesses at once.
- They stop when both parsers have derived the same nonterminal. We stop when the stacks are equal,
  and `derivations` finishes the parse and cuts the two trees down to where they differ.
- By default, they extend the stacks only along the shortest lookahead-sensitive path. We try all
  predecessors. So a search that runs out of configurations shows that the two actions have no
  unifying counterexample, given the shifts that precedence has left in the automaton.
"""

from __future__ import annotations

from enum import Enum, auto
from heapq import heappop, heappush
from typing import NamedTuple

from lrkit.automaton.items import COMPLETE
from lrkit.automaton.precedence import SHIFT
from lrkit.conflicts.paths import Path, PathFinder
from lrkit.grammar.model import END

BOTH_SIDES = -1  # The side of a move that is a shift.

_ANY_TERMINAL = -1  # As a bitset, -1 has all bits set.

# The costs of moves. They favour short examples, in which the parsers finish what they have begun.
_REDUCE_COST = 1
_EMPTY_REDUCE_COST = 6  # An empty production makes the stack grow without reading anything.
_EXTEND_COST = 4  # This is added for each state that is put beneath the stacks.
# A shift costs by how many sides (0, 1 or 2) have a kernel item with that symbol after the dot. On
# the other sides, the symbol begins a new production.
_SHIFT_COSTS = (30, 7, 4)

# The weights in the estimate of the cost that is still to come.
_DIFFERENCE_WEIGHT = 3  # For each state above the part that the stacks have in common.
_UNREAD_WEIGHT = 4  # For each symbol that must be shifted before a top state can be popped.

_STATES_PER_STEP = 32  # Deep stacks take longer, so this many states count as one more step.

# Two competing actions. The first is a production, and the second is another production or SHIFT.
ActionPair = tuple[int, int]


class Move(NamedTuple):
    """A reduction by one side, or a shift by both.

    Attributes:
        side: 0 or 1 for a reduction, and BOTH_SIDES for a shift.
        operand: The production to reduce by, or the symbol to shift, which may be a nonterminal.
    """

    side: int
    operand: int


class Ambiguity(NamedTuple):
    """A `path` from a start state to the conflict, and the `moves` that make the stacks equal again."""

    path: Path
    moves: tuple[Move, ...]


class NotFound(Enum):
    """Why a search ended without an ambiguity."""

    NONE_EXISTS = auto()
    OUT_OF_STEPS = auto()


class _Configuration(NamedTuple):
    """The two parsers at one point of the search.

    Attributes:
        stacks: The stack of each side. Both have the same state at the bottom.
        allowed: The terminals that may come next, given the reductions since the last shift.
        turn: The lowest side that may still reduce. Between two shifts, side 0 makes all its
            reductions before side 1, so that the search does not try them in every order.
        has_shifted: Whether the conflict's terminal has been shifted.
    """

    stacks: tuple[Path, Path]
    allowed: int
    turn: int
    has_shifted: bool


# The inner loop makes very many of the next two, so they are plain tuples.

# How a configuration was reached, as a linked list: the states that the last move put beneath the
# stacks, that move, and the history before it.
_History = tuple[Path, Move, "_History"] | None

# A cost, the configuration that it pays for, and the history of that configuration.
_Candidate = tuple[int, _Configuration, _History]


class UnifyingSearch:
    """Runs the searches for one automaton, one at a time. Its caches serve them all.

    Attributes:
        steps: The work done by all searches so far. A step is about one new configuration.
    """

    def __init__(self, paths: PathFinder) -> None:
        self.paths = paths
        self.states = paths.machine.states
        self.items = paths.collection.items
        self.productions = paths.machine.grammar.productions
        self.start_count = paths.collection.start_count
        self.steps = 0
        self._extensions_cache: dict[tuple[int, int], list[Path]] = {}
        self._common_shifts_cache: dict[tuple[int, int], list[tuple[int, int, int, int]]] = {}
        self._unread_cache: dict[int, int] = {}

    def find(
        self, state: int, terminal: int, actions: ActionPair, budget: int
    ) -> Ambiguity | NotFound:
        """Searches for at most about `budget` steps. Side `n` takes `actions[n]`."""
        self._terminal = terminal
        self._side_1_shifts = actions[1] == SHIFT
        # An entry holds the estimated total cost, the step that made it (to break ties), the cost
        # so far, the configuration and its history.
        self._queue: list[tuple[int, int, int, _Configuration, _History]] = []
        self._seen: set[_Configuration] = set()
        for candidate in self._take_actions(state, terminal, actions):
            self._push(*candidate)
        limit = self.steps + budget
        while self._queue and self.steps < limit:
            _, _, cost, config, history = heappop(self._queue)
            stack_0, stack_1 = config.stacks
            # Equal stacks count only if the conflict's terminal has really come next.
            if stack_0 == stack_1 and (config.has_shifted or self._accepts(stack_0[-1])):
                return self._make_ambiguity(state, history)
            self._expand(cost, config, history)
        return NotFound.OUT_OF_STEPS if self._queue else NotFound.NONE_EXISTS

    def _take_actions(self, state: int, terminal: int, actions: ActionPair) -> list[_Candidate]:
        """The first configurations, in which each side that must reduce has done so."""
        stack = (state,)
        start = _Configuration((stack, stack), allowed=1 << terminal, turn=0, has_shifted=False)
        candidates: list[_Candidate] = [(0, start, None)]
        for side, action in enumerate(actions):
            if action == SHIFT:
                continue
            reduced = []
            for cost, config, history in candidates:
                results = self._reduce(config, history, side, action, _ANY_TERMINAL)
                for extra_cost, new_config, new_history in results:
                    # These reductions are forced, so side 0 keeps its turn.
                    reduced.append((cost + extra_cost, new_config._replace(turn=0), new_history))
            candidates = reduced
        return candidates

    def _accepts(self, state: int) -> bool:
        """Whether the state accepts on the conflict's terminal."""
        return self._terminal == END and any(
            production < self.start_count for production, _ in self.states[state].reduce_actions
        )

    def _push(self, cost: int, config: _Configuration, history: _History) -> None:
        stack_0, stack_1 = config.stacks
        self.steps += 1 + (len(stack_0) + len(stack_1)) // _STATES_PER_STEP
        if config in self._seen:
            return
        self._seen.add(config)
        # The example will begin with the shortest path to the bottom of the stacks.
        estimate = self.paths.distances[stack_0[0]]
        if stack_0 != stack_1:
            common = 0
            for state_0, state_1 in zip(stack_0, stack_1, strict=False):
                if state_0 != state_1:
                    break
                common += 1
            estimate += _DIFFERENCE_WEIGHT * (len(stack_0) + len(stack_1) - 2 * common)
            estimate += _UNREAD_WEIGHT * max(self._unread(stack_0[-1]), self._unread(stack_1[-1]))
        heappush(self._queue, (cost + estimate, self.steps, cost, config, history))

    def _unread(self, state: int) -> int:
        """The fewest symbols after the dot of a kernel item. Until they are read, the state stays."""
        if state not in self._unread_cache:
            items = self.items
            self._unread_cache[state] = min(
                len(self.productions[items.production[item]].right) - items.dot(item)
                for item in self.states[state].core.kernel
            )
        return self._unread_cache[state]

    def _expand(self, cost: int, config: _Configuration, history: _History) -> None:
        """Pushes each configuration that is one move away."""
        stacks, allowed, turn, has_shifted = config
        # If the action of side 1 is the shift, it may not reduce before it has shifted.
        side_count = 1 if self._side_1_shifts and not has_shifted else 2
        for side in range(turn, side_count):
            for production, lookaheads in self.states[stacks[side][-1]].reduce_actions:
                if production >= self.start_count and lookaheads & allowed:
                    results = self._reduce(config, history, side, production, lookaheads)
                    for extra_cost, new_config, new_history in results:
                        self._push(cost + extra_cost, new_config, new_history)
        stack_0, stack_1 = stacks
        first = self.items.first
        nullable = self.items.nullable
        for symbol, extra_cost, target_0, target_1 in self._common_shifts(stack_0[-1], stack_1[-1]):
            is_allowed = first[symbol] & allowed or symbol in nullable
            # The first shift must be that of the conflict's terminal, and it is free.
            if is_allowed and (has_shifted or symbol == self._terminal):
                new_stacks = (*stack_0, target_0), (*stack_1, target_1)
                new_config = _Configuration(new_stacks, _ANY_TERMINAL, 0, True)
                new_history = ((), Move(BOTH_SIDES, symbol), history)
                self._push(cost + extra_cost if has_shifted else cost, new_config, new_history)

    def _common_shifts(self, number_0: int, number_1: int) -> list[tuple[int, int, int, int]]:
        """For each symbol that both states can shift: the symbol, its cost, and the two targets."""
        if (number_0, number_1) not in self._common_shifts_cache:
            state_0, state_1 = self.states[number_0], self.states[number_1]
            after_dot_0, after_dot_1 = (
                {self.items.next_symbol[item] for item in state.core.kernel} - {COMPLETE}
                for state in (state_0, state_1)
            )
            shifts = []
            for symbol, target_0 in state_0.transitions.items():
                if symbol in state_1.transitions:
                    cost = _SHIFT_COSTS[(symbol in after_dot_0) + (symbol in after_dot_1)]
                    shifts.append((symbol, cost, target_0, state_1.transitions[symbol]))
            self._common_shifts_cache[number_0, number_1] = shifts
        return self._common_shifts_cache[number_0, number_1]

    def _reduce(
        self, config: _Configuration, history: _History, side: int, production: int, lookaheads: int
    ) -> list[_Candidate]:
        """The results of a reduction on one side, each with the cost of this move alone.

        There are several if the stack is too short, and can be extended in several ways.
        """
        left = self.productions[production].left
        length = len(self.productions[production].right)
        move = Move(side, production)
        stack, other_stack = config.stacks[side], config.stacks[1 - side]
        allowed = config.allowed & lookaheads
        missing = max(length + 1 - len(stack), 0)  # One state must remain, for the goto.
        results: list[_Candidate] = []
        for extension in self._extensions(stack[0], missing):
            popped = (extension + stack)[: missing + len(stack) - length]
            reduced = (*popped, self.states[popped[-1]].transitions[left])
            other = extension + other_stack
            stacks = (other, reduced) if side else (reduced, other)
            cost = (_REDUCE_COST if length else _EMPTY_REDUCE_COST) + _EXTEND_COST * missing
            new_config = _Configuration(stacks, allowed, side, config.has_shifted)
            results.append((cost, new_config, (extension, move, history)))
        return results

    def _extensions(self, state: int, length: int) -> list[Path]:
        """The ways to put `length` states beneath a state."""
        if (state, length) not in self._extensions_cache:
            paths: list[Path] = [(state,)]
            for _ in range(length):
                # All the paths spell the same symbols, so one from each state is enough.
                by_first_state = {
                    predecessor: (predecessor, *path)
                    for path in reversed(paths)
                    for predecessor in self.paths.predecessors[path[0]]
                }
                paths = list(by_first_state.values())
            self._extensions_cache[state, length] = [path[:-1] for path in paths]
        return self._extensions_cache[state, length]

    def _make_ambiguity(self, state: int, history: _History) -> Ambiguity:
        # The history begins with the last move, whose extension lies deepest in the stack.
        beneath: Path = ()
        moves = []
        while history is not None:
            extension, move, history = history
            beneath += extension
            moves.append(move)
        bottom, *above = (*beneath, state)
        return Ambiguity((*self.paths.shortest_path(bottom), *above), tuple(reversed(moves)))
