"""LR(0) items, and the operations `closure` and `goto` on sets of them.

An item is a number. The items of one production are consecutive: if `E -> • E + T` is item 2, then
`E -> E • + T` is item 3. So moving the dot over a symbol adds one.

What a closure adds to a kernel depends only on the rules that stand after the kernel's dots. Many
states agree in those, so each distinct closure is computed once, and the states share it.
"""

from __future__ import annotations

from collections.abc import Iterable

from attrs import frozen

from lrkit.grammar import analysis
from lrkit.grammar.digraph import propagate
from lrkit.grammar.model import Grammar

COMPLETE = -1  # The "next symbol" of an item whose dot is at the end.


@frozen(eq=False)
class Closure:
    """The items that closure adds to a kernel, without the kernel itself.

    Attributes:
        rules_after_dot: The rules that stand right after a dot in the kernel, sorted.
        rule_index: An index for each rule whose productions are added. Those of `rules_after_dot`
            come first, in the same order.
        items: The added items, in grammar order. Each has its dot at the start.
        goto: For each symbol after the dot of an added item, the items with the dot moved over it.
        empty_items: The added items that are complete, because their production is empty.
        packed_lookaheads: For each rule, by its index, two bitsets in one integer. The low
            `terminal_count` bits are the terminals that follow the rule because of the added items.
            Above them, bit `i` says that whatever follows `rules_after_dot[i]` in the kernel also
            follows this rule.
    """

    rules_after_dot: tuple[int, ...]
    rule_index: dict[int, int]
    items: tuple[int, ...]
    goto: dict[int, tuple[int, ...]]
    empty_items: tuple[int, ...]
    packed_lookaheads: tuple[int, ...]


class Items:
    """All the items of a grammar, as parallel lists.

    Attributes:
        terminal_count: Symbols below this number are terminals.
        nullable: The symbols that can derive the empty string.
        first: For each symbol, its FIRST set.
        initial_item: For each production, its item with the dot at the start.
        production: For each item, its production.
        left: For each item A -> α • X β, the rule A.
        next_symbol: For each item A -> α • X β, the symbol X; or COMPLETE.
        first_of_suffix: For each item A -> α • X β, FIRST(β).
        suffix_nullable: For each item A -> α • X β, whether β can derive the empty string.
        closure_item_count: The count of items in all the distinct closures computed so far.
    """

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.terminal_count = len(grammar.terminals)
        self.nullable = analysis.nullable(grammar)
        self.first = analysis.first(grammar, self.nullable)
        self.initial_item: list[int] = []
        self.production: list[int] = []
        self.left: list[int] = []
        self.next_symbol: list[int] = []
        self.first_of_suffix: list[int] = []
        self.suffix_nullable: list[bool] = []
        for number, production in enumerate(grammar.productions):
            self._add_production(number, production.left, production.right)
        self._closures: dict[tuple[int, ...], Closure] = {}
        self.closure_item_count = 0

    def _add_production(self, number: int, left: int, right: tuple[int, ...]) -> None:
        self.initial_item.append(len(self.next_symbol))
        self.next_symbol += (*right, COMPLETE)
        self.production += [number] * (len(right) + 1)
        self.left += [left] * (len(right) + 1)
        # The suffixes are computed from right to left, starting with that of the complete item.
        first_sets = [0]
        nullable_flags = [True]
        first = 0
        nullable = True
        for symbol in reversed(right):
            first_sets.append(first)
            nullable_flags.append(nullable)
            if symbol in self.nullable:
                first |= self.first[symbol]
            else:
                first = self.first[symbol]
                nullable = False
        self.first_of_suffix += reversed(first_sets)
        self.suffix_nullable += reversed(nullable_flags)

    def dot(self, item: int) -> int:
        """The count of symbols before the item's dot."""
        return item - self.initial_item[self.production[item]]

    def used_terminals(self) -> set[int]:
        """The terminals that appear in some production."""
        return {symbol for symbol in self.next_symbol if 0 <= symbol < self.terminal_count}

    def closure(self, kernel: tuple[int, ...]) -> Closure:
        rules = {
            symbol for item in kernel if (symbol := self.next_symbol[item]) >= self.terminal_count
        }
        rules_after_dot = tuple(sorted(rules))
        if rules_after_dot not in self._closures:
            closure = self._compute_closure(rules_after_dot)
            self._closures[rules_after_dot] = closure
            self.closure_item_count += len(closure.items)
        return self._closures[rules_after_dot]

    def _compute_closure(self, rules_after_dot: tuple[int, ...]) -> Closure:
        rule_index = {rule: index for index, rule in enumerate(rules_after_dot)}
        # An item A -> • B β gives FIRST(β) to B directly. If β is nullable, B also inherits
        # whatever follows A. Both lists are by the rule's index.
        direct = [1 << (self.terminal_count + index) for index in range(len(rules_after_dot))]
        inherits_from: list[list[int]] = [[] for _ in rules_after_dot]
        queue = list(rules_after_dot)
        items = []
        for index, rule in enumerate(queue):
            for production in self.grammar.productions_of[rule]:
                item = self.initial_item[production]
                items.append(item)
                symbol = self.next_symbol[item]
                if symbol < self.terminal_count:  # This also covers COMPLETE.
                    continue
                if symbol not in rule_index:
                    rule_index[symbol] = len(queue)
                    queue.append(symbol)
                    direct.append(0)
                    inherits_from.append([])
                direct[rule_index[symbol]] |= self.first_of_suffix[item]
                if self.suffix_nullable[item]:
                    inherits_from[rule_index[symbol]].append(index)
        items.sort()
        return Closure(
            rules_after_dot=rules_after_dot,
            rule_index=rule_index,
            items=tuple(items),
            goto=self.goto(items),
            empty_items=tuple(item for item in items if self.next_symbol[item] == COMPLETE),
            packed_lookaheads=tuple(propagate(inherits_from, direct)),
        )

    def goto(self, items: Iterable[int]) -> dict[int, tuple[int, ...]]:
        """For each symbol after a dot, in order of appearance, the items with the dot past it."""
        moved: dict[int, list[int]] = {}
        for item in items:
            if self.next_symbol[item] != COMPLETE:
                moved.setdefault(self.next_symbol[item], []).append(item + 1)
        return {symbol: tuple(kernel) for symbol, kernel in moved.items()}
