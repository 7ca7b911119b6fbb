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

from typing import TypeGuard

from lrkit.grammar.ast import HIDDEN_LABEL, Shape
from lrkit.grammar.digraph_kernel import transitive_closure
from lrkit.grammar.model import PUNCTUATION_LABEL, Grammar, Production

MANY = 2  # It stands for every count above one.


# The children that have one label: the smallest and the greatest number of them, each 0, 1 or MANY,
# and the bitset of the symbols that they may be. It is a plain tuple because there is one for each
# symbol of each production.
ChildCount = tuple[int, int, int]

# The children by label. Those under None have no label yet, so an outer label would take them.
Children = dict[str | None, ChildCount]


class RuleResults:
    """What may stand in the tree where a rule is used.

    Attributes:
        kinds: The kinds of node that it makes, as an ordered set.
        symbols: The bitset of the symbols that may take its place, when it collapses to an only child.
    """

    def __init__(self) -> None:
        self.kinds: dict[str, None] = {}
        self.symbols = 0


def is_field(label: str | None) -> TypeGuard[str]:
    return bool(label) and label not in (PUNCTUATION_LABEL, HIDDEN_LABEL)


def _add(total: Children, label: str | None, count: ChildCount) -> None:
    """Puts more children after those in `total`."""
    if label in total:
        old_least, old_most, old_symbols = total[label]
        least, most, symbols = count
        count = min(old_least + least, MANY), min(old_most + most, MANY), old_symbols | symbols
    total[label] = count


def _any_of(choices: list[Children]) -> Children:
    """The children of a choice among these."""
    total: Children = {}
    appearances: dict[str | None, int] = {}
    for children in choices:
        for label, count in children.items():
            if label in total:
                old_least, old_most, old_symbols = total[label]
                least, most, symbols = count
                count = min(old_least, least), max(old_most, most), old_symbols | symbols
            total[label] = count
            appearances[label] = appearances.get(label, 0) + 1
    for label, (_, most, symbols) in total.items():
        if appearances[label] < len(choices):
            total[label] = 0, most, symbols
    return total


def _innermost_first(
    productions: list[Production], users: dict[int, list[Production]]
) -> list[Production]:
    """Puts each rule before its users. A chain of rules then takes one round, and not one for each."""
    numbers = {rule: number for number, rule in enumerate(users)}
    used_by = transitive_closure([[numbers[user.left] for user in users[rule]] for rule in users])
    ranks = {rule: -(used_by[n] | 1 << n).bit_count() for rule, n in numbers.items()}
    return sorted(productions, key=lambda production: ranks[production.left])


class FieldAnalysis:
    """Works out what a grammar's productions put in the tree. The augmented ones are left out.

    Attributes:
        spliced_children: For each rule that has a spliced production, the children that it gives to its
            parent. None means that they are not known yet.
        node_makers: Each production that may make a node, with the kind and the children of that node.
        results_by_rule: What may stand in the tree for each rule, apart from its spliced productions.
    """

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        productions = grammar.productions[len(grammar.starts) :]
        shapes = list(map(grammar.shape, productions))
        self.spliced_children: dict[int, Children | None] = {
            production.left: None
            for production, shape in zip(productions, shapes, strict=True)
            if shape is Shape.SPLICE
        }
        self._solve_spliced_rules([p for p in productions if p.left in self.spliced_children])
        self.node_makers: list[tuple[Production, str, Children]] = []
        self.results_by_rule: dict[int, RuleResults] = {}
        for production, shape in zip(productions, shapes, strict=True):
            if shape is not Shape.SPLICE:
                self._add_results(production, shape)

    def _solve_spliced_rules(self, productions: list[Production]) -> None:
        users: dict[int, list[Production]] = {symbol: [] for symbol in self.spliced_children}
        for production in productions:
            for symbol in users.keys() & production.right:
                users[symbol].append(production)
        # The order of work decides the order of the fields. If there are none, any order will do.
        if not any(map(is_field, {label for p in productions for label in p.labels})):
            productions = _innermost_first(productions, users)
        # The rules that have been widened, once for each time. Their users must be visited again.
        widened = [production.left for production in productions if self._widen(production)]
        # For each rule, how many widenings there had been when a visit to its users last began.
        visited_at: dict[int, int] = {}
        for rule in widened:  # It grows until nothing changes.
            if visited_at.get(rule) != len(widened):
                visited_at[rule] = len(widened)
                widened += [user.left for user in users[rule] if self._widen(user)]

    def _widen(self, production: Production) -> bool:
        """Makes the counts of a spliced rule cover one of its productions. Says whether they grew."""
        rule = production.left
        new = self._children(production)
        if production.alias:  # That makes it a node, which is the one child.
            new = {None: (1, 1, 1 << rule)}
        old = self.spliced_children[rule]
        if new is None or new == old:
            return False
        self.spliced_children[rule] = new if old is None else _any_of([old, new])
        return self.spliced_children[rule] != old

    def _children(self, production: Production) -> Children | None:
        """The children of a production, or None while those of a spliced rule in it are unknown."""
        total: Children = {}
        labels = production.labels
        for position, symbol in enumerate(production.right):
            if symbol not in self.spliced_children:
                _add(total, labels[position], (1, 1, 1 << symbol))
            elif (spliced := self.spliced_children[symbol]) is None:
                return None
            else:
                for inner_label, count in spliced.items():
                    _add(total, inner_label or labels[position], count)
        return total

    def _add_results(self, production: Production, shape: Shape) -> None:
        if production.left not in self.results_by_rule:
            self.results_by_rule[production.left] = RuleResults()
        results = self.results_by_rule[production.left]
        children = self._children(production) or {}
        if shape is Shape.COLLAPSE:
            visible = [count for label, count in children.items() if label != HIDDEN_LABEL]
            required = sum([least for least, _, _ in visible])
            for least, most, symbols in visible:
                # A child can be the only one if no other child is required.
                if least == required <= 1:
                    results.symbols |= symbols
                if len(visible) == least == most == 1:
                    return  # It always collapses.
        kind = self.grammar.kind(production)
        results.kinds[kind] = None
        self.node_makers.append((production, kind, children))

    def is_pass_through(self, production: Production) -> bool:
        """Whether reducing by it changes nothing in the tree, as its one symbol just passes through."""
        if production.labels != (None,):
            return False
        shape = self.grammar.shape(production)
        # A spliced rule may bring several children, and then a collapsing rule makes a node.
        is_one_child = production.right[0] not in self.spliced_children
        return shape is Shape.SPLICE or (shape is Shape.COLLAPSE and is_one_child)

    def fields_by_kind(self) -> dict[str, dict[str, ChildCount]]:
        """The fields of each kind of node, in order of appearance."""
        choices_by_kind: dict[str, list[Children]] = {}
        for _, kind, children in self.node_makers:
            choices_by_kind.setdefault(kind, []).append(children)
        return {
            kind: {label: count for label, count in _any_of(choices).items() if is_field(label)}
            if any(map(is_field, set().union(*choices)))
            else {}
            for kind, choices in choices_by_kind.items()
        }
