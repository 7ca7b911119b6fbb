"""Infers the fields of each kind of node: how many children each holds, and of which symbols.

For each label, a production has a least and a greatest number of children. Counts are added along a
production, and are widened to cover all the productions of one kind. For example,

    call: name=NAME "(" args=value* ")" ;

has one production with `args=value+` and one without. So `name` holds exactly one child, and `args`
holds from 0 to MANY, which makes it a list.

A spliced rule, such as the helper `value+`, gives its children to its parent, so its counts are needed
first. Such rules may be recursive, so their counts are widened until nothing changes. This ends because
counting stops at MANY. For `value+ -> value | value+ value`, the first production gives 1 to 1. The
second then gives 2 to 2, which widens the rule to "1 to MANY", and another round changes nothing.
"""

from __future__ import annotations

from typing import NamedTuple, TypeGuard

from lrkit.grammar.ast import HIDDEN_LABEL, Shape
from lrkit.grammar.model import PUNCTUATION_LABEL, Grammar, Production

MANY = 2  # It stands for every count above one.


class ChildCount(NamedTuple):
    """The children that have one label."""

    least: int  # The smallest number of them: 0, 1 or MANY.
    most: int  # The greatest number of them: 0, 1 or MANY.
    symbols: frozenset[int]  # The symbols that they may be.


class RuleResults(NamedTuple):
    """What may stand in the tree where a rule is used."""

    kinds: dict[str, None]  # The kinds of node that it makes, as an ordered set.
    symbols: set[int]  # The symbols that may take its place, when it collapses to an only child.


# The children by label. Those under None have no label yet, so an outer label would take them.
Children = dict[str | None, ChildCount]

_NO_CHILDREN = ChildCount(0, 0, frozenset())


def is_field(label: str | None) -> TypeGuard[str]:
    return bool(label) and label not in (PUNCTUATION_LABEL, HIDDEN_LABEL)


def _one_child(symbol: int) -> Children:
    return {None: ChildCount(1, 1, frozenset({symbol}))}


def _concatenate(first: Children, second: Children) -> Children:
    """The children of `first` followed by `second`."""
    total = dict(first)
    for label, new in second.items():
        old = total.get(label, _NO_CHILDREN)
        least = min(old.least + new.least, MANY)
        most = min(old.most + new.most, MANY)
        total[label] = ChildCount(least, most, old.symbols | new.symbols)
    return total


def _either(first: Children | None, second: Children) -> Children:
    """The children of a choice between the two. `first` is None if there is no other choice yet."""
    if first is None:
        return second
    total = {}
    for label in first | second:
        old = first.get(label, _NO_CHILDREN)
        new = second.get(label, _NO_CHILDREN)
        least = min(old.least, new.least)
        most = max(old.most, new.most)
        total[label] = ChildCount(least, most, old.symbols | new.symbols)
    return total


class FieldAnalysis:
    """Answers questions about the children of a grammar's productions.

    Attributes:
        productions: The grammar's productions, without the augmented ones.
        spliced_children: For each rule that has a spliced production, the children that it gives to its
            parent. None means that they are not known yet.
    """

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.productions = grammar.productions[len(grammar.starts) :]
        self.spliced_children: dict[int, Children | None] = {
            p.left: None for p in self.productions if grammar.shape(p) is Shape.SPLICE
        }
        self._solve_spliced_rules()

    def _solve_spliced_rules(self) -> None:
        worklist = [p for p in self.productions if p.left in self.spliced_children]
        users: dict[int, list[Production]] = {symbol: [] for symbol in self.spliced_children}
        for production in worklist:
            for symbol in users.keys() & production.right:
                users[symbol].append(production)
        for production in worklist:  # It grows until nothing changes.
            if self.grammar.shape(production) is Shape.SPLICE:
                children = self.children(production)
            else:
                children = _one_child(production.left)  # Its alias makes it a node.
            if children is not None:
                widened = _either(self.spliced_children[production.left], children)
                if widened != self.spliced_children[production.left]:
                    self.spliced_children[production.left] = widened
                    worklist += users[production.left]

    def children(self, production: Production) -> Children | None:
        """The children of a production, or None while those of a spliced rule in it are unknown."""
        total: Children = {}
        for symbol, label in zip(production.right, production.labels, strict=True):
            from_symbol = (
                self.spliced_children[symbol]
                if symbol in self.spliced_children
                else _one_child(symbol)
            )
            if from_symbol is None:
                return None
            for inner_label, count in from_symbol.items():
                total = _concatenate(total, {inner_label or label: count})
        return total

    def _visible_children(self, production: Production) -> list[ChildCount]:
        children = self.children(production) or {}
        return [count for label, count in children.items() if label != HIDDEN_LABEL]

    def _always_collapses(self, production: Production) -> bool:
        if self.grammar.shape(production) is not Shape.COLLAPSE:
            return False
        counts = self._visible_children(production)
        return len(counts) == 1 and counts[0].least == counts[0].most == 1

    def may_make_node(self, production: Production) -> bool:
        if self.grammar.shape(production) is Shape.SPLICE:
            return False
        return not self._always_collapses(production)

    def is_pass_through(self, production: Production) -> bool:
        """Whether reducing by it changes nothing in the tree, as its one symbol just passes through."""
        shape = self.grammar.shape(production)
        if production.labels != (None,) or shape is Shape.NODE:
            return False
        # A spliced rule may bring several children, and then a collapsing rule makes a node.
        return shape is Shape.SPLICE or production.right[0] not in self.spliced_children

    def fields_by_kind(self) -> dict[str, dict[str, ChildCount]]:
        """The fields of each kind of node, in order of appearance."""
        children_by_kind: dict[str, Children] = {}
        for production in self.productions:
            if self.may_make_node(production):
                kind = self.grammar.kind(production)
                children = self.children(production) or {}
                children_by_kind[kind] = _either(children_by_kind.get(kind), children)
        return {
            kind: {label: count for label, count in children.items() if is_field(label)}
            for kind, children in children_by_kind.items()
        }

    def results_by_rule(self) -> dict[int, RuleResults]:
        """What may stand in the tree for each rule. Spliced productions are left out."""
        by_rule: dict[int, RuleResults] = {}
        for production in self.productions:
            shape = self.grammar.shape(production)
            if shape is Shape.SPLICE:
                continue
            if production.left not in by_rule:
                by_rule[production.left] = RuleResults({}, set())
            results = by_rule[production.left]
            if not self._always_collapses(production):
                results.kinds[self.grammar.kind(production)] = None
            if shape is Shape.COLLAPSE:
                counts = self._visible_children(production)
                required = sum(count.least for count in counts)
                for count in counts:
                    # A child can be the only one if no other child is required.
                    if required <= 1 and count.least == required:
                        results.symbols.update(count.symbols)
        return by_rule
