"""The LR(0) items of a grammar.

An item is a number. The items of one production are consecutive: if `E -> • E + T` is item 2, then
`E -> E • + T` is item 3. So moving the dot over a symbol adds one.
"""

from __future__ import annotations

from lrkit.grammar import analysis
from lrkit.grammar.model import Grammar

COMPLETE = -1  # The "next symbol" of an item whose dot is at the end.


class Items:
    """All the items of a grammar, as parallel lists.

    Attributes:
        terminal_count: Symbols below this number are terminals.
        nullable: The symbols that can derive the empty string.
        first: For each symbol, its FIRST set.
        initial_item: For each production, its item with the dot at the start.
        initial_items_of: For each symbol, the initial items of its productions.
        production: For each item, its production.
        left: For each item A -> α • X β, the rule A.
        next_symbol: For each item A -> α • X β, the symbol X; or COMPLETE.
        first_of_suffix: For each item A -> α • X β, FIRST(β).
        suffix_nullable: For each item A -> α • X β, whether β can derive the empty string.
    """

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.terminal_count = len(grammar.terminals)
        self.nullable = analysis.nullable(grammar)
        self.first = analysis.first(grammar, self.nullable)
        self.initial_item: list[int] = []
        self.initial_items_of: list[list[int]] = [[] for _ in grammar.names]
        self.production: list[int] = []
        self.left: list[int] = []
        self.next_symbol: list[int] = []
        for number, production in enumerate(grammar.productions):
            item = len(self.next_symbol)
            self.initial_item.append(item)
            self.initial_items_of[production.left].append(item)
            self.next_symbol += production.right
            self.next_symbol.append(COMPLETE)
            item_count = len(production.right) + 1
            self.production += [number] * item_count
            self.left += [production.left] * item_count
        self.first_of_suffix = [0] * len(self.next_symbol)
        self.suffix_nullable = [True] * len(self.next_symbol)
        self._compute_suffixes()

    def _compute_suffixes(self) -> None:
        """Goes from right to left, since the suffix of an item is one symbol and the next suffix."""
        for item in reversed(range(len(self.next_symbol) - 1)):
            symbol = self.next_symbol[item + 1]
            if symbol == COMPLETE or self.next_symbol[item] == COMPLETE:
                continue
            if symbol in self.nullable:
                self.first_of_suffix[item] = self.first[symbol] | self.first_of_suffix[item + 1]
                self.suffix_nullable[item] = self.suffix_nullable[item + 1]
            else:
                self.first_of_suffix[item] = self.first[symbol]
                self.suffix_nullable[item] = False

    def dot(self, item: int) -> int:
        """The count of symbols before the item's dot."""
        return item - self.initial_item[self.production[item]]

    def used_terminals(self) -> set[int]:
        """The terminals that appear in some production."""
        return {symbol for symbol in self.next_symbol if 0 <= symbol < self.terminal_count}
