"""LR(0) items, and the closure of a set of them.

An item is a number. The items of a production are consecutive, so moving the dot adds one.
"""

from __future__ import annotations

from attrs import frozen

from lrkit.grammar import analysis
from lrkit.grammar.digraph import propagate
from lrkit.grammar.model import Grammar

COMPLETE = -1  # stands after the dot of an item that has reached its end


@frozen(eq=False)
class Closure:
    """What a kernel's closure adds. It depends only on the `seeds`, the rules after its dots."""

    seeds: tuple[int, ...]
    rules: dict[int, int]  # each rule whose productions are added ▶ its place among them
    items: tuple[int, ...]  # in grammar order
    moves: dict[int, tuple[int, ...]]  # symbol ▶ the items after moving the dot over it
    empty: tuple[int, ...]  # the complete ones
    # For each rule: the terminals that follow it here, and above those a bit for each seed
    # whose lookaheads it inherits.
    flow: tuple[int, ...]


class Items:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.terminals = len(grammar.terminals)
        self.nullable = analysis.nullable(grammar)
        self.first = analysis.first(grammar, self.nullable)
        self.initial: list[int] = []  # by production
        # The rest are by item.
        self.production: list[int] = []
        self.left: list[int] = []
        self.next: list[int] = []
        self.first_beyond: list[int] = []  # FIRST of what lies beyond the next symbol
        self.open_ended: list[bool] = []  # whether all of that may be empty
        for number, production in enumerate(grammar.productions):
            self._add(number, production.left, production.right)
        self._closures: dict[tuple[int, ...], Closure] = {}
        self.closed = 0  # items in those

    def _add(self, number: int, left: int, right: tuple[int, ...]) -> None:
        self.initial.append(len(self.next))
        self.next += (*right, COMPLETE)
        self.production += [number] * (len(right) + 1)
        self.left += [left] * (len(right) + 1)
        firsts, open_ended = [0], [True]
        first, empty = 0, True
        for symbol in reversed(right):
            firsts.append(first)
            open_ended.append(empty)
            first = self.first[symbol] | (first if symbol in self.nullable else 0)
            empty = empty and symbol in self.nullable
        self.first_beyond += reversed(firsts)
        self.open_ended += reversed(open_ended)

    def dot(self, item: int) -> int:
        return item - self.initial[self.production[item]]

    def closure(self, kernel: tuple[int, ...]) -> Closure:
        seeds = tuple(sorted({s for item in kernel if (s := self.next[item]) >= self.terminals}))
        if seeds not in self._closures:
            self._closures[seeds] = self._close(seeds)
            self.closed += len(self._closures[seeds].items)
        return self._closures[seeds]

    def _close(self, seeds: tuple[int, ...]) -> Closure:
        rules = {seed: place for place, seed in enumerate(seeds)}
        follows = [1 << (self.terminals + place) for place in range(len(seeds))]
        inherits: list[list[int]] = [[] for _ in seeds]
        queue, items = list(seeds), []
        for place, rule in enumerate(queue):
            for production in self.grammar.productions_of[rule]:
                item = self.initial[production]
                items.append(item)
                symbol = self.next[item]
                if symbol < self.terminals:
                    continue
                if symbol not in rules:
                    rules[symbol] = len(queue)
                    queue.append(symbol)
                    follows.append(0)
                    inherits.append([])
                follows[rules[symbol]] |= self.first_beyond[item]
                if self.open_ended[item]:
                    inherits[rules[symbol]].append(place)
        items.sort()
        empty = tuple(item for item in items if self.next[item] == COMPLETE)
        flow = tuple(propagate(inherits, follows))
        return Closure(seeds, rules, tuple(items), self.goto(items), empty, flow)

    def goto(self, items: list[int] | tuple[int, ...]) -> dict[int, tuple[int, ...]]:
        """For each symbol after a dot, in order of appearance, the items with the dot past it."""
        moves: dict[int, list[int]] = {}
        for item in items:
            if self.next[item] != COMPLETE:
                moves.setdefault(self.next[item], []).append(item + 1)
        return {symbol: tuple(moved) for symbol, moved in moves.items()}
