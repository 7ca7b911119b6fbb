"""Works out which fields each kind of node has, how many children each holds, and of what kinds."""

from __future__ import annotations

from typing import NamedTuple

from lrkit.grammar.ast import HIDDEN_LABEL, Shape
from lrkit.grammar.model import PUNCTUATION, Grammar, Production

MANY = 2


class Count(NamedTuple):
    least: int  # both stop at MANY
    most: int
    symbols: frozenset[int]


_NONE = Count(0, 0, frozenset())

Children = dict[str | None, Count]  # by label; None for those that an outer label would take


def _both(first: Children, second: Children) -> Children:
    total = dict(first)
    for label, new in second.items():
        old = total.get(label, _NONE)
        least, most = min(old.least + new.least, MANY), min(old.most + new.most, MANY)
        total[label] = Count(least, most, old.symbols | new.symbols)
    return total


def _either(first: Children | None, second: Children) -> Children:
    if first is None:
        return second
    total = {}
    for label in first | second:
        old, new = first.get(label, _NONE), second.get(label, _NONE)
        least, most = min(old.least, new.least), max(old.most, new.most)
        total[label] = Count(least, most, old.symbols | new.symbols)
    return total


class Fields:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.own = grammar.productions[len(grammar.starts) :]
        self.spliced: dict[int, Children | None] = {
            p.left: None for p in self.own if grammar.shape(p) is Shape.SPLICE
        }
        self._solve_spliced()

    def _solve_spliced(self) -> None:
        users: dict[int, list[Production]] = {symbol: [] for symbol in self.spliced}
        pending = [p for p in self.own if p.left in self.spliced]
        for production in pending:
            for symbol in users.keys() & production.right:
                users[symbol].append(production)
        for production in pending:  # grows until nothing changes
            children = self.children(production)
            if self.grammar.shape(production) is not Shape.SPLICE:
                children = {None: Count(1, 1, frozenset({production.left}))}
            if children is not None:
                merged = _either(self.spliced[production.left], children)
                if merged != self.spliced[production.left]:
                    self.spliced[production.left] = merged
                    pending += users[production.left]

    def children(self, production: Production) -> Children | None:
        """None while a spliced rule in it is still unknown."""
        total: Children = {}
        for symbol, label in zip(production.right, production.labels, strict=True):
            inner = self.spliced.get(symbol, {None: Count(1, 1, frozenset({symbol}))})
            if inner is None:
                return None
            for own, count in inner.items():
                total = _both(total, {own or label: count})
        return total

    def of_kinds(self) -> dict[str, dict[str, Count]]:
        """The fields of each kind of node, in order of appearance."""
        found: dict[str, Children] = {}
        for production in self.own:
            if self.grammar.shape(production) is not Shape.SPLICE:
                if self.always_collapses(production):
                    continue
                kind = self.grammar.kind(production)
                found[kind] = _either(found.get(kind), self.children(production) or {})
        return {
            kind: {k: v for k, v in children.items() if k and k not in (PUNCTUATION, HIDDEN_LABEL)}
            for kind, children in found.items()
        }

    def _visible(self, production: Production) -> list[Count]:
        children = self.children(production) or {}
        return [count for label, count in children.items() if label != HIDDEN_LABEL]

    def always_collapses(self, production: Production) -> bool:
        if self.grammar.shape(production) is not Shape.COLLAPSE:
            return False
        return [count[:2] for count in self._visible(production)] == [(1, 1)]

    def is_idle(self, production: Production) -> bool:
        """Whether reducing by it changes nothing in the tree."""
        shape = self.grammar.shape(production)
        if production.labels != (None,) or shape is Shape.NODE:
            return False
        return shape is Shape.SPLICE or production.right[0] not in self.spliced

    def of_rules(self) -> dict[int, tuple[dict[str, None], set[int]]]:
        """What may stand for each rule: kinds of node, and symbols that take its place."""
        found: dict[int, tuple[dict[str, None], set[int]]] = {}
        for production in self.own:
            shape = self.grammar.shape(production)
            if shape is Shape.SPLICE:
                continue
            kinds, symbols = found.setdefault(production.left, ({}, set()))
            if not self.always_collapses(production):
                kinds[self.grammar.kind(production)] = None
            if shape is Shape.COLLAPSE:
                counts = self._visible(production)
                needed = sum(count.least for count in counts)
                symbols.update(*(c.symbols for c in counts if needed == c.least <= 1))
        return found
