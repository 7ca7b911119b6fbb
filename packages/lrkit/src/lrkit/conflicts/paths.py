"""Finds short paths through the automaton, from a start state to the state of a conflict.

The symbols along a path are the first part of an example. But the shortest path may be a false
example, because the conflict's terminal may be unable to follow the reduction there. Take

    S -> if S | if S else S | x

The shortest path to the conflict on `else` reads `if S`. If the parser reduces there, only the end
of the input can follow. A true example needs `if if S`.

Isradisaikul and Myers, "Finding counterexamples from parsing conflicts" (2015), call this the
shortest lookahead-sensitive path. Our search goes backwards from the conflict, and tracks only the
one terminal, not whole sets of lookaheads. It can also serve two reductions with one path.
"""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush

from lrkit.automaton.machine import Machine
from lrkit.grammar.model import END, members

# A sequence of states, in which each has a transition to the next.
Path = tuple[int, ...]

MAX_STEPS = 200_000  # One search for a lookahead-sensitive path gives up after this many.

# A *need* says what it takes, in some state, for the terminal to reach a complete item further on.
# It is one of these two, or else a bitset of kernel slots, one of which must have the terminal.
_SATISFIED = -1
_IMPOSSIBLE = 0


class OutOfSteps(Exception):
    """A search gave up, so it is not known whether there is a path."""


class PathFinder:
    """The automaton's transitions in reverse, and the searches over them.

    Attributes:
        predecessors: For each state, the reachable states with a transition to it, nearest to a
            start state first.
        accessing_symbols: For each state, the symbol of the transitions to it; or -1.
        distances: For each reachable state, the length of the shortest path from a start state.
    """

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.collection = machine.collection
        self.predecessors: list[list[int]] = [[] for _ in machine.states]
        self.accessing_symbols = [-1] * len(machine.states)
        queue = list(range(self.collection.start_count))
        self.distances = dict.fromkeys(queue, 0)
        for state in queue:
            for symbol, target in machine.states[state].transitions.items():
                self.predecessors[target].append(state)
                if target not in self.distances:
                    self.distances[target] = self.distances[state] + 1
                    self.accessing_symbols[target] = symbol
                    queue.append(target)

    def shortest_path(self, state: int) -> Path:
        """The shortest path from a start state to this one."""
        path = [state]
        while self.distances[path[-1]]:
            path.append(self.predecessors[path[-1]][0])
        return tuple(reversed(path))

    def symbols_along(self, path: Path) -> list[int]:
        return [self.accessing_symbols[state] for state in path[1:]]

    def shortest_with_lookahead(
        self, state: int, items: Sequence[int], terminal: int
    ) -> Path | None:
        """The shortest path to the state after which the terminal can follow each complete item.

        The result is None if there is no such path. Past MAX_STEPS, it raises `OutOfSteps`.

        This is an A* search, whose estimate is the distance from a start state. It carries a need
        for each item backwards, until some state has the terminal as a spontaneous lookahead. When
        all the needs are satisfied, any path to that state will do.
        """
        needs = tuple(self._need(state, [item], terminal) for item in items)
        # An entry holds the estimated length of the whole path, a number that puts the longer of
        # two equal candidates first, the end of the path so far, and the needs in its first state.
        queue: list[tuple[int, int, Path, tuple[int, ...]]] = [(0, 0, (state,), needs)]
        seen: set[tuple[int, tuple[int, ...]]] = set()
        while queue:
            _, _, path, needs = heappop(queue)
            first = path[0]
            if _IMPOSSIBLE in needs or (first, needs) in seen:
                continue
            if len(seen) >= MAX_STEPS:
                raise OutOfSteps
            seen.add((first, needs))
            if all(need == _SATISFIED for need in needs):
                return self.shortest_path(first) + path[1:]
            kernel = list(self.machine.states[first].core.kernel)
            for predecessor in self.predecessors[first]:
                earlier_needs = []
                for need in needs:
                    if need != _SATISFIED:
                        # In the predecessor, the dot of each kernel item stands one symbol earlier.
                        earlier_items = [kernel[slot] - 1 for slot in members(need)]
                        need = self._need(predecessor, earlier_items, terminal)
                    earlier_needs.append(need)
                length = self.distances[predecessor] + len(path)
                heappush(queue, (length, -len(path), (predecessor, *path), tuple(earlier_needs)))
        return None

    def _need(self, number: int, items: list[int], terminal: int) -> int:
        """What it takes for one of these items of a state to have the terminal as a lookahead."""
        state = self.machine.states[number]
        spontaneous, kernel_slots = self.collection.lookahead_sources(state.core, items)
        if spontaneous >> terminal & 1:
            return _SATISFIED
        if number < self.collection.start_count:  # Only the end follows a start state's kernel.
            return _SATISFIED if kernel_slots and terminal == END else _IMPOSSIBLE
        if lookaheads := state.kernel_lookaheads:
            # No path can bring the terminal to a kernel item whose lookaheads lack it.
            return sum(
                1 << slot for slot in members(kernel_slots) if lookaheads[slot] >> terminal & 1
            )
        return kernel_slots
