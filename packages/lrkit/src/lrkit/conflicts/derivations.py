"""Derivation trees for examples: replaying a parse, finishing it, and drawing it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush

from lrkit.automaton.precedence import SHIFT
from lrkit.conflicts.paths import Path, Paths
from lrkit.conflicts.unifying_search import Ambiguity
from lrkit.diagnostics.conflict import DOT, Derivation
from lrkit.grammar import analysis
from lrkit.grammar.model import END


def where_they_part(one: Derivation, other: Derivation) -> tuple[Derivation, Derivation]:
    """The smallest subtrees that hold all the difference between two derivations of a sentence."""
    while [c.symbol for c in one.children or ()] == [c.symbol for c in other.children or ()]:
        pairs = zip(one.children or (), other.children or (), strict=True)
        differing = [pair for pair in pairs if pair[0].to_list() != pair[1].to_list()]
        if len(differing) != 1 or None in (differing[0][0].children, differing[0][1].children):
            break
        one, other = differing[0]
    return one, other


class _Parse:
    """A stack of states, each with the trees that its symbol stands for: one, and maybe the dot."""

    def __init__(self, paths: Paths, path: Path) -> None:
        self.machine = paths.machine
        self.names = paths.machine.grammar.spellings
        self.states = list(path)
        self.trees = [[], *([Derivation(self.names[symbol])] for symbol in paths.spell(path))]
        self.dotted = False

    def take_dot(self) -> list[Derivation]:
        dot, self.dotted = [] if self.dotted else [Derivation(DOT)], True
        return dot

    def shift(self, symbol: int) -> None:
        self.states.append(self.machine.states[self.states[-1]].transitions[symbol])
        self.trees.append([*self.take_dot(), Derivation(self.names[symbol])])

    def reduce(self, production: int, read: int, rest: Sequence[Derivation] = ()) -> None:
        left, keep = self.machine.grammar.productions[production].left, len(self.states) - read
        children = (*(t for trees in self.trees[keep:] for t in trees), *self.take_dot(), *rest)
        del self.states[keep:], self.trees[keep:]
        self.states.append(self.machine.states[self.states[-1]].transitions.get(left, -1))
        self.trees.append([Derivation(self.names[left], children)])


class Deriver:
    def __init__(self, paths: Paths) -> None:
        self.paths, self.grammar = paths, paths.machine.grammar
        self.items = paths.collection.items
        self.shortest = analysis.shortest(self.grammar)
        self._leads: dict[int, dict[int, tuple[int, int]]] = {}

    def both(self, ambiguity: Ambiguity) -> tuple[Derivation, Derivation]:
        found = []
        for side in (0, 1):
            parse = _Parse(self.paths, ambiguity.before)
            for move in ambiguity.moves:
                if move.side == SHIFT:
                    parse.shift(move.what)
                elif move.side == side:
                    parse.reduce(move.what, len(self.grammar.productions[move.what].right))
            found.append(self._finish(parse, None, None))
        return where_they_part(found[0], found[1])

    def one(self, path: Path, item: int, terminal: int | None) -> Derivation:
        """A derivation that goes on from this item, with the terminal next if one is given."""
        top = self._finish(_Parse(self.paths, path), item, terminal)
        children = top.children or ()
        return children[0] if len(children) == 1 else top  # without the augmented rule

    def _finish(self, parse: _Parse, item: int | None, terminal: int | None) -> Derivation:
        for step in self._way_out(parse.states, item, terminal):
            rest = self._rest(step)
            if terminal is not None and self._first(rest) >> terminal & 1:
                trees, terminal = self._leading_with(rest, terminal), None
            else:
                trees = [self._plain(symbol) for symbol in rest]
            parse.reduce(self.items.production[step], self.items.dot(step), trees)
        return parse.trees[-1][0]

    def _rest(self, item: int) -> tuple[int, ...]:
        return self.grammar.productions[self.items.production[item]].right[self.items.dot(item) :]

    def _first(self, symbols: Sequence[int]) -> int:
        found = 0
        for symbol in symbols:
            found |= self.items.first[symbol]
            if symbol not in self.items.nullable:
                break
        return found

    def _way_out(self, stack: list[int], item: int | None, terminal: int | None) -> tuple[int, ...]:
        """The items to complete, one after another, that accept after the fewest symbols."""
        states, items = self.paths.machine.states, self.items
        queue: list[tuple[int, int, tuple[int, ...], int, int, bool]]
        queue = [(0, 0, (), len(stack) - 1, stack[-1], terminal is not None)]
        seen = set()
        while True:
            cost, _, steps, depth, state, waiting = heappop(queue)
            if state < 0:
                return steps
            if (depth, state, waiting, bool(steps)) in seen:
                continue
            seen.add((depth, state, waiting, bool(steps)))
            for step in states[state].core.kernel if steps or item is None else [item]:
                rest = self._rest(step)
                solid = sum(symbol not in items.nullable for symbol in rest)
                still = waiting and not self._first(rest) >> (terminal or END) & 1
                below = depth - items.dot(step)
                if items.production[step] < self.paths.collection.starts:
                    target, blocked = -1, still and terminal != END
                else:
                    target, blocked = states[stack[below]].transitions[items.left[step]], False
                if not (blocked or (still and solid)):
                    entry = cost + solid, len(steps), (*steps, step), below + 1, target, still
                    heappush(queue, entry)

    def _plain(self, symbol: int, depth: int = 0) -> Derivation:
        """The symbol as it stands, or as nothing if it can be that."""
        name = self.grammar.spellings[symbol]
        if symbol not in self.items.nullable:
            return Derivation(name)
        right = self.grammar.productions[self.shortest[symbol][1]].right
        # Spelling out nothing can take exponential room, so it stops somewhere.
        return Derivation(name, tuple(self._plain(s, depth + 1) for s in right if depth < 8))

    def _leading_with(self, symbols: Sequence[int], terminal: int) -> list[Derivation]:
        """Trees for the symbols, expanded just enough to show the terminal first."""
        leads = self._ways_to_lead(terminal)
        levels = [(-1, symbols, next(i for i, symbol in enumerate(symbols) if symbol in leads))]
        while (symbol := levels[-1][1][levels[-1][2]]) != terminal:
            production, place = leads[symbol]
            levels.append((symbol, self.grammar.productions[production].right, place))
        tree, trees = Derivation(self.grammar.spellings[terminal]), []
        for symbol, right, place in reversed(levels):
            trees = [tree if i == place else self._plain(each) for i, each in enumerate(right)]
            tree = Derivation(self.grammar.spellings[symbol], tuple(trees))
        return trees

    def _ways_to_lead(self, terminal: int) -> dict[int, tuple[int, int]]:
        """For each symbol that can begin with the terminal: a production, and the place in it."""
        if terminal not in self._leads:
            openings: dict[int, list[tuple[int, int]]] = {}
            for symbol, opening in self._openings():
                openings.setdefault(symbol, []).append(opening)
            found, order = {terminal: (-1, -1)}, [terminal]
            for symbol in order:
                for production, place in openings.get(symbol, ()):
                    left = self.grammar.productions[production].left
                    if left not in found:
                        found[left] = production, place
                        order.append(left)
            self._leads[terminal] = found
        return self._leads[terminal]

    def _openings(self) -> Iterator[tuple[int, tuple[int, int]]]:
        for number, production in enumerate(self.grammar.productions):
            for place, symbol in enumerate(production.right):
                yield symbol, (number, place)
                if symbol not in self.items.nullable:
                    break
