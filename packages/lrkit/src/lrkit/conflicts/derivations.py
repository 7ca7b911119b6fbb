"""Turns a path to a conflict into the derivation tree of an example.

A path gives only the parser's stack at the conflict. To get a tree, we finish the parse in the
shortest way: complete an item of the top state, reduce by it, and repeat until the parser accepts.

Take `S -> if S | if S else S | x`, the stack `if if S`, and the reduction on `else`. Completing
`S -> if S •` leaves the stack `if S`. Since `else` must come next, the item to complete there is
`S -> if S • else S`. The tree is `S(if S(if S •) else S)`.

A nonterminal stays a leaf wherever it can, which keeps the example short. It is expanded only to
show the conflict's terminal right after the dot, or to show that it derives nothing.
"""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from lrkit.conflicts.paths import Path, PathFinder
from lrkit.conflicts.unifying_search import BOTH_SIDES, Ambiguity
from lrkit.diagnostics.conflict import DOT, Derivation
from lrkit.grammar import analysis
from lrkit.grammar.model import END

_ACCEPTED = -1  # The "state" after a reduction by an augmented production.

# A derivation of the empty string can be exponentially large, so it is cut off at this depth.
_MAX_EMPTY_DEPTH = 8


class _Occurrence(NamedTuple):
    """A symbol's `position` in the right side of a `production`."""

    production: int
    position: int


class _Parse:
    """A parser that is told which moves to make, and builds trees as it makes them.

    Attributes:
        states: The stack, which begins as the path to the conflict.
        trees: For each state on the stack, the trees that its symbol stands for. That is one tree,
            except that the dot may come before it, and that the start state has none.
    """

    def __init__(self, paths: PathFinder, path: Path) -> None:
        self.machine = paths.machine
        self.spellings = paths.machine.grammar.spellings
        self.states = list(path)
        self.trees: list[list[Derivation]] = [[]]
        self.trees += ([Derivation(self.spellings[symbol])] for symbol in paths.symbols_along(path))
        self._dot_is_placed = False

    def _take_dot(self) -> list[Derivation]:
        """The leaf that marks the conflict, for the first move; nothing for the later ones."""
        if self._dot_is_placed:
            return []
        self._dot_is_placed = True
        return [Derivation(DOT)]

    def shift(self, symbol: int) -> None:
        self.states.append(self.machine.states[self.states[-1]].transitions[symbol])
        self.trees.append([*self._take_dot(), Derivation(self.spellings[symbol])])

    def reduce(self, production: int, popped: int, rest: Sequence[Derivation] = ()) -> None:
        """Reduces by a production whose first `popped` symbols are on the stack.

        `rest` has the trees for its other symbols.
        """
        left = self.machine.grammar.productions[production].left
        kept = len(self.states) - popped
        from_stack = [tree for trees in self.trees[kept:] for tree in trees]
        children = (*from_stack, *self._take_dot(), *rest)
        del self.states[kept:], self.trees[kept:]
        self.states.append(self.machine.states[self.states[-1]].transitions.get(left, _ACCEPTED))
        self.trees.append([Derivation(self.spellings[left], children)])


class DerivationBuilder:
    """Builds the derivations for the counterexamples of one automaton."""

    def __init__(self, paths: PathFinder) -> None:
        self.paths = paths
        self.grammar = paths.machine.grammar
        self.items = paths.collection.items
        self.shortest = analysis.shortest_sentences(self.grammar)
        self._leading_cache: dict[int, dict[int, _Occurrence]] = {}

    def for_ambiguity(self, ambiguity: Ambiguity) -> tuple[Derivation, Derivation]:
        """The derivations of side 0 and side 1, cut down to the part in which they differ."""
        trees = []
        for side in (0, 1):
            parse = _Parse(self.paths, ambiguity.path)
            for move in ambiguity.moves:
                if move.side == BOTH_SIDES:
                    parse.shift(move.operand)
                elif move.side == side:
                    parse.reduce(move.operand, len(self.grammar.productions[move.operand].right))
            trees.append(self._finish(parse, None, None))
        return _smallest_differing_subtrees(*trees)

    def for_item(self, path: Path, item: int, terminal: int | None) -> Derivation:
        """A derivation that uses this item at the end of the path, with the terminal next if given."""
        root = self._finish(_Parse(self.paths, path), item, terminal)
        children = root.children or ()
        # The augmented production is left out, unless it holds the dot.
        return children[0] if len(children) == 1 else root

    def _finish(self, parse: _Parse, first_item: int | None, terminal: int | None) -> Derivation:
        """Completes the parse, and returns the tree of the augmented production."""
        for item in self._items_to_complete(parse.states, first_item, terminal):
            rest = self._after_dot(item)
            if terminal is not None and self._first_of(rest) >> terminal & 1:
                trees = self._trees_beginning_with(rest, terminal)
                terminal = None
            else:
                trees = [self._smallest_tree(symbol) for symbol in rest]
            parse.reduce(self.items.production[item], self.items.dot(item), trees)
        return parse.trees[-1][0]

    def _after_dot(self, item: int) -> tuple[int, ...]:
        return self.grammar.productions[self.items.production[item]].right[self.items.dot(item) :]

    def _first_of(self, symbols: Sequence[int]) -> int:
        """FIRST of a sequence of symbols."""
        first = 0
        for symbol in symbols:
            first |= self.items.first[symbol]
            if symbol not in self.items.nullable:
                break
        return first

    def _items_to_complete(
        self, stack: list[int], first_item: int | None, terminal: int | None
    ) -> tuple[int, ...]:
        """The items to complete, one after another, so that the parser accepts.

        This is Dijkstra's algorithm, and the cost is the count of symbols that are added, without
        the nullable ones. If `first_item` is given, it is completed first. If `terminal` is given,
        the added symbols must be able to begin with it. The caller makes sure that this is possible.
        """
        states = self.paths.machine.states
        items = self.items
        wanted = END if terminal is None else terminal
        # A reduction changes only the top of what it leaves, so each stack of the search is
        # `stack[:depth]` with one state on top. An entry holds the cost, a count of items to break
        # ties, the items completed, the depth, the top state, and whether the terminal is yet to come.
        queue: list[tuple[int, int, tuple[int, ...], int, int, bool]]
        queue = [(0, 0, (), len(stack) - 1, stack[-1], terminal is not None)]
        seen = set()
        while True:
            cost, _, completed, depth, state, waiting = heappop(queue)
            if state == _ACCEPTED:
                return completed
            if (depth, state, waiting, bool(completed)) in seen:
                continue
            seen.add((depth, state, waiting, bool(completed)))
            choices = states[state].core.kernel if completed or first_item is None else [first_item]
            for item in choices:
                rest = self._after_dot(item)
                added = sum(symbol not in items.nullable for symbol in rest)
                still_waiting = waiting and not self._first_of(rest) >> wanted & 1
                if still_waiting and added:
                    continue  # Another terminal would come first.
                below = depth - items.dot(item)
                if items.production[item] >= self.paths.collection.start_count:
                    target = states[stack[below]].transitions[items.left[item]]
                elif still_waiting and terminal != END:
                    continue  # The input would end without the terminal.
                else:
                    target = _ACCEPTED
                heappush(
                    queue,
                    (
                        cost + added,
                        len(completed),
                        (*completed, item),
                        below + 1,
                        target,
                        still_waiting,
                    ),
                )

    def _smallest_tree(self, symbol: int, depth: int = 0) -> Derivation:
        """A derivation of the empty string if the symbol is nullable, and otherwise a leaf."""
        spelling = self.grammar.spellings[symbol]
        if symbol not in self.items.nullable:
            return Derivation(spelling)
        if depth >= _MAX_EMPTY_DEPTH:
            return Derivation(spelling, ())
        _, production = self.shortest[symbol]
        right = self.grammar.productions[production].right
        return Derivation(spelling, tuple(self._smallest_tree(child, depth + 1) for child in right))

    def _trees_beginning_with(self, symbols: Sequence[int], terminal: int) -> list[Derivation]:
        """A tree for each symbol, expanded just enough to make the terminal the first leaf."""
        leading = self._leading_occurrences(terminal)
        position = next(
            index for index, symbol in enumerate(symbols) if symbol == terminal or symbol in leading
        )
        # The chain of productions can be longer than Python's stack allows, so we walk down to the
        # terminal in a loop, and build the tree on the way back.
        chain = []
        symbol = symbols[position]
        while symbol != terminal:
            occurrence = leading[symbol]
            chain.append(occurrence)
            symbol = self.grammar.productions[occurrence.production].right[occurrence.position]
        tree = Derivation(self.grammar.spellings[terminal])
        for occurrence in reversed(chain):
            production = self.grammar.productions[occurrence.production]
            children = self._trees_around(production.right, occurrence.position, tree)
            tree = Derivation(self.grammar.spellings[production.left], tuple(children))
        return self._trees_around(symbols, position, tree)

    def _trees_around(
        self, symbols: Sequence[int], position: int, tree: Derivation
    ) -> list[Derivation]:
        """The given tree for the symbol at the position, and the smallest tree for each other one."""
        return [
            tree if index == position else self._smallest_tree(symbol)
            for index, symbol in enumerate(symbols)
        ]

    def _leading_occurrences(self, terminal: int) -> dict[int, _Occurrence]:
        """For each rule that can begin with the terminal, the first step of a shortest way down to it."""
        if terminal not in self._leading_cache:
            # For each symbol, its occurrences that have only nullable symbols before them.
            occurrences: dict[int, list[tuple[int, int]]] = {}
            for number, production in enumerate(self.grammar.productions):
                for position, symbol in enumerate(production.right):
                    occurrences.setdefault(symbol, []).append((number, position))
                    if symbol not in self.items.nullable:
                        break
            leading: dict[int, _Occurrence] = {}
            queue = [terminal]
            for symbol in queue:
                for number, position in occurrences.get(symbol, ()):
                    left = self.grammar.productions[number].left
                    if left not in leading:
                        leading[left] = _Occurrence(number, position)
                        queue.append(left)
            self._leading_cache[terminal] = leading
        return self._leading_cache[terminal]


def _smallest_differing_subtrees(
    one: Derivation, other: Derivation
) -> tuple[Derivation, Derivation]:
    """The smallest subtrees that hold all the difference between two derivations of a sentence."""
    while _child_symbols(one) == _child_symbols(other):
        differing = [
            (child, other_child)
            for child, other_child in zip(one.children or (), other.children or (), strict=True)
            if child.to_list() != other_child.to_list()  # `!=` on deep trees would recurse.
        ]
        if len(differing) != 1:
            break
        child, other_child = differing[0]
        if child.children is None or other_child.children is None:
            break
        one, other = child, other_child
    return one, other


def _child_symbols(tree: Derivation) -> list[str]:
    return [child.symbol for child in tree.children or ()]
