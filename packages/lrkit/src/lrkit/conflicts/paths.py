"""Shortest ways into a state, so that an example really reaches its conflict."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush

from lrkit.automaton.ielr_annotations import origin
from lrkit.automaton.machine import Machine
from lrkit.grammar.model import END, members

Path = tuple[int, ...]  # states, from a start state on

_SATISFIED = -1
MAX_STEPS = 200_000


class Paths:
    def __init__(self, machine: Machine) -> None:
        self.machine, self.collection = machine, machine.collection
        states, starts = machine.states, machine.collection.starts
        self.predecessors: list[list[int]] = [[] for _ in states]
        self.symbols = [-1] * len(states)  # that which leads into each state
        self.distances = dict.fromkeys(range(starts), 0)
        order = list(range(starts))
        for number in order:
            for symbol, target in states[number].transitions.items():
                self.predecessors[target].append(number)
                if target not in self.distances:
                    self.distances[target] = self.distances[number] + 1
                    self.symbols[target] = symbol
                    order.append(target)

    def shortest(self, state: int) -> Path:
        path = [state]
        while self.distances[path[-1]]:
            path.append(self.predecessors[path[-1]][0])
        return tuple(reversed(path))

    def spell(self, path: Sequence[int]) -> list[int]:
        return [self.symbols[state] for state in path[1:]]

    def with_lookahead(self, state: int, items: Sequence[int], terminal: int) -> Path | None:
        """The shortest path after which the terminal can follow each of these complete items.

        A search backwards from the state. For each item it tracks the kernel items that would have
        to have the lookahead, until the closure of some state gives it outright.
        """
        needs = tuple(self._need(state, [item], terminal) for item in items)
        queue: list[tuple[int, int, Path, tuple[int, ...]]] = [(0, 0, (state,), needs)]
        seen: set[tuple[int, tuple[int, ...]]] = set()
        while queue and len(seen) < MAX_STEPS:
            _, _, path, needs = heappop(queue)
            if not all(needs) or (path[0], needs) in seen:
                continue
            seen.add((path[0], needs))
            if all(need == _SATISFIED for need in needs):
                return self.shortest(path[0]) + path[1:]
            kernel = list(self.machine.states[path[0]].core.kernel)
            for before in self.predecessors[path[0]]:
                earlier = tuple(
                    need
                    if need == _SATISFIED
                    else self._need(before, [kernel[slot] - 1 for slot in members(need)], terminal)
                    for need in needs
                )
                length = self.distances[before] + len(path)
                heappush(queue, (length, -len(path), (before, *path), earlier))
        return None

    def _need(self, number: int, items: list[int], terminal: int) -> int:
        state = self.machine.states[number]
        always, sources = origin(self.collection, state.core, items)
        if always >> terminal & 1:
            return _SATISFIED
        if number < self.collection.starts:
            return _SATISFIED if sources and terminal == END else 0
        if state.lookaheads:
            return sum(1 << s for s in members(sources) if state.lookaheads[s] >> terminal & 1)
        return sources
