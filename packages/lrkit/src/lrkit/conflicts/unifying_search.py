"""Searches for one sentence that both sides of a conflict can parse.

After Isradisaikul and Myers, "Finding counterexamples from parsing conflicts" (2015): two parsers
take the two actions, then read the same symbols, and the context to the left of the conflict is
chosen only as reductions reach into it. Their parsers hold a stack of items, and guess productions.
These hold a stack of states, which stands for all such guesses at once. When the two stacks are
the same again, any way to finish gives a sentence with two derivations.
"""

from __future__ import annotations

from heapq import heappop, heappush
from typing import NamedTuple

from lrkit.automaton.items import COMPLETE
from lrkit.automaton.precedence import SHIFT
from lrkit.conflicts.paths import Path, Paths
from lrkit.grammar.model import END

ANYTHING = -1

# What a step costs. Short examples come first, and wandering is dear.
_REDUCE, _EMPTY, _EXTEND, _ADVANCE, _ONE_SIDED, _WANDER, _DEPTH, _DEBT = 1, 6, 4, 4, 7, 30, 3, 4


class Move(NamedTuple):
    side: int  # 0 or 1 for a reduction; SHIFT for both
    what: int  # a production, or a symbol


class Ambiguity(NamedTuple):
    before: Path  # to the conflict
    moves: tuple[Move, ...]


class _Pair(NamedTuple):
    stacks: tuple[Path, Path]  # with one bottom
    allowed: int  # the terminals that may come next, given the reductions since the last shift
    turn: int  # side 0 makes all its reductions before side 1
    shifted: bool


# How a pair came about: the states that were put beneath it, the move, and the history before.
_History = tuple[Path, Move, "_History"] | None


class Search:
    def __init__(self, paths: Paths) -> None:
        self.paths, self.states = paths, paths.machine.states
        self.items, self.productions = paths.collection.items, paths.machine.grammar.productions
        self.starts = paths.collection.starts
        self._bottoms: dict[tuple[int, int], list[Path]] = {}
        self._shifts: dict[tuple[int, int], list[tuple[int, int, int, int]]] = {}
        self._debts: dict[int, int] = {}
        self.steps = 0

    def find(
        self, state: int, terminal: int, actions: tuple[int, int], budget: int
    ) -> Ambiguity | bool:
        """An ambiguity; else True if there is none at this conflict, False if the budget ran out.

        The first action is a production. The second is another, or SHIFT.
        """
        self.terminal, self.frozen = terminal, actions[1] == SHIFT
        self.queue: list[tuple[int, int, int, _Pair, _History]] = []
        self.seen: set[_Pair] = set()
        fronts: list[tuple[int, _Pair, _History]]
        fronts = [(0, _Pair(((state,), (state,)), 1 << terminal, 0, False), None)]
        for side, action in enumerate(actions):
            if action != SHIFT:
                fronts = [
                    (cost + extra, after._replace(turn=0), made)
                    for cost, pair, history in fronts
                    for extra, after, made in self._reduce(pair, history, side, action, ANYTHING)
                ]
        for front in fronts:
            self._push(*front)
        limit = self.steps + budget
        while self.queue and self.steps < limit:
            _, _, cost, pair, history = heappop(self.queue)
            if pair.stacks[0] == pair.stacks[1] and (pair.shifted or self._accepts(pair)):
                return self._unwind(state, history)
            self._expand(cost, pair, history)
        return not self.queue

    def _accepts(self, pair: _Pair) -> bool:
        reductions = self.states[pair.stacks[0][-1]].reductions
        return self.terminal == END and any(each < self.starts for each, _ in reductions)

    def _push(self, cost: int, pair: _Pair, history: _History) -> None:
        one, other = pair.stacks
        self.steps += 1 + (len(one) + len(other)) // 32  # deep stacks take longer
        if pair in self.seen:
            return
        self.seen.add(pair)
        guess = self.paths.distances[one[0]]
        if one != other:
            common = 0
            for ours, theirs in zip(one, other, strict=False):
                if ours != theirs:
                    break
                common += 1
            guess += _DEPTH * (len(one) + len(other) - 2 * common)
            guess += _DEBT * max(self._debt(one[-1]), self._debt(other[-1]))
        heappush(self.queue, (cost + guess, self.steps, cost, pair, history))

    def _debt(self, state: int) -> int:
        """The fewest symbols to read before the state's own symbol can be reduced."""
        if state not in self._debts:
            items = self.items
            self._debts[state] = min(
                len(self.productions[items.production[item]].right) - items.dot(item)
                for item in self.states[state].core.kernel
            )
        return self._debts[state]

    def _expand(self, cost: int, pair: _Pair, history: _History) -> None:
        for side in range(pair.turn, 1 if self.frozen and not pair.shifted else 2):
            for production, lookaheads in self.states[pair.stacks[side][-1]].reductions:
                if production >= self.starts and lookaheads & pair.allowed:
                    for extra, after, made in self._reduce(
                        pair, history, side, production, lookaheads
                    ):
                        self._push(cost + extra, after, made)
        one, other = pair.stacks
        first, nullable = self.items.first, self.items.nullable
        for symbol, extra, ours, theirs in self._joint_shifts(one[-1], other[-1]):
            fits = first[symbol] & pair.allowed or symbol in nullable
            if fits and (symbol == self.terminal or pair.shifted):
                after = _Pair(((*one, ours), (*other, theirs)), ANYTHING, 0, True)
                made = ((), Move(SHIFT, symbol), history)
                self._push(cost + (extra if pair.shifted else 0), after, made)

    def _joint_shifts(self, one: int, other: int) -> list[tuple[int, int, int, int]]:
        if (one, other) not in self._shifts:
            ours, theirs = self.states[one], self.states[other]
            wanted = [
                {self.items.next[item] for item in state.core.kernel} - {COMPLETE}
                for state in (ours, theirs)
            ]
            costs = (_WANDER, _ONE_SIDED, _ADVANCE)
            self._shifts[one, other] = [
                (
                    symbol,
                    costs[sum(symbol in w for w in wanted)],
                    target,
                    theirs.transitions[symbol],
                )
                for symbol, target in ours.transitions.items()
                if symbol in theirs.transitions
            ]
        return self._shifts[one, other]

    def _reduce(
        self, pair: _Pair, history: _History, side: int, production: int, lookaheads: int
    ) -> list[tuple[int, _Pair, _History]]:
        rule, move = self.productions[production], Move(side, production)
        own, other = pair.stacks[side], pair.stacks[1 - side]
        allowed = pair.allowed & lookaheads
        found: list[tuple[int, _Pair, _History]] = []
        for bottom in self._extensions(own[0], max(len(rule.right) + 1 - len(own), 0)):
            kept = (bottom + own)[: len(bottom) + len(own) - len(rule.right)]
            reduced = (*kept, self.states[kept[-1]].transitions[rule.left])
            stacks = (bottom + other, reduced) if side else (reduced, bottom + other)
            cost = (_REDUCE if rule.right else _EMPTY) + _EXTEND * len(bottom)
            found.append(
                (cost, _Pair(stacks, allowed, side, pair.shifted), (bottom, move, history))
            )
        return found

    def _extensions(self, state: int, length: int) -> list[Path]:
        """The ways to put that many states beneath one."""
        if (state, length) not in self._bottoms:
            ways: list[Path] = [(state,)]
            for _ in range(length):
                # Of the ways from one state, the first will do: they all spell the same symbols.
                onward = {
                    p: (p, *way) for way in ways[::-1] for p in self.paths.predecessors[way[0]]
                }
                ways = list(onward.values())
            self._bottoms[state, length] = [way[:-1] for way in ways]
        return self._bottoms[state, length]

    def _unwind(self, state: int, history: _History) -> Ambiguity:
        beneath: Path = ()
        moves = []
        while history is not None:
            bottom, move, history = history
            beneath += bottom
            moves.append(move)
        known = (*beneath, state)
        return Ambiguity(self.paths.shortest(known[0]) + known[1:], tuple(reversed(moves)))
