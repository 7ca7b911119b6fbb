"""Turns an alternative that has too many paths to write out into a graph of places.

The graph is deterministic and acyclic, and is made by the subset construction. Its states are called
places, to keep them apart from LR states. For `r: a b? c`:

    place 0 --a--> place 1 --b--> place 2 --c--> place 3, where it may end
                   place 1 ---------c----------> place 3

`lower` then lets the productions share their endings, with a helper rule for each place:
`r -> a P1`, `P1 -> b P2 | c`, `P2 -> c`. These helpers are reduced only after the whole alternative
has been read, which is when the written-out form is reduced too. So they add no conflicts.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

from lrkit.grammar.ast import Choice, Expression, Sequence, with_parts

MAX_PLACES = 20_000  # The places in the graph of one alternative.
MAX_STEPS = 2_000_000  # The work of building all the graphs of a grammar, in remainders visited.

_END = -1  # The remainder in which nothing is left to read.
_PREVIEW_LENGTH = 4  # The most expressions that the name of a place's helper rule shows.


class TooLargeError(Exception):
    """A graph has passed a limit. The message is that limit, such as "20,000 places"."""


class Place(NamedTuple):
    """A state of the graph: a place between two symbols of an alternative.

    Attributes:
        may_end: Whether the alternative may end here.
        edges: Each step that may come next, as in `ebnf.Path`, and the number of the place after it.
        preview: The beginning of what remains to be read. It gives a helper rule its name.
    """

    may_end: bool
    edges: list[tuple[Expression, int]]
    preview: Expression


class _Remainders:
    """Numbers the remainders of one alternative. They are the NFA states of the subset construction.

    A remainder is what is left to read, as a linked list of expressions.

    Attributes:
        cells: For each remainder, its first expression and the remainder after that.
        numbers: The inverse of `cells`. It knows an expression by its `id`, which is quick to hash.
        steps: The work done for the grammar so far, which MAX_STEPS bounds.
    """

    def __init__(self, steps: int) -> None:
        self.cells: list[tuple[Expression, int]] = []
        self.numbers: dict[tuple[int, int], int] = {}
        self.steps = steps

    def prepend(self, node: Expression, rest: int) -> int:
        """The remainder that reads `node` and then `rest`."""
        key = id(node), rest
        number = self.numbers.get(key)
        if number is None:
            number = self.numbers[key] = len(self.cells)
            self.cells.append((node, rest))
        return number

    def closure(self, remainders: list[int]) -> tuple[int, ...]:
        """The ε-closure: opens choices and sequences until each remainder starts with a symbol.

        The result is in the order of the author's text. It has _END if the alternative may end.
        """
        cells = self.cells
        opened = []
        seen = set()
        pending = remainders[::-1]
        while pending:
            remainder = pending.pop()
            if remainder in seen:
                continue
            seen.add(remainder)
            node, rest = (None, _END) if remainder == _END else cells[remainder]
            if isinstance(node, Choice):
                pending += [self.prepend(branch, rest) for branch in reversed(node.branches)]
            elif isinstance(node, Sequence):
                for item in reversed(node.items):
                    rest = self.prepend(item, rest)
                pending.append(rest)
            else:
                opened.append(remainder)
        self.steps += len(seen)
        if self.steps > MAX_STEPS:
            raise TooLargeError(f"{MAX_STEPS:,} steps")
        return tuple(opened)

    def moves(self, closure: tuple[int, ...]) -> list[tuple[Expression, list[int]]]:
        """Each step that can be read first, with the remainders after it."""
        moves: dict[Hashable, tuple[Expression, list[int]]] = {}
        for remainder in closure:
            if remainder != _END:
                node, rest = self.cells[remainder]
                _, rests = moves.setdefault(node.key, (node, []))
                rests.append(rest)
        return list(moves.values())

    def preview(self, remainder: int) -> Expression:
        """The first few expressions of a remainder."""
        items: list[Expression] = []
        while remainder != _END and len(items) < _PREVIEW_LENGTH:
            node, remainder = self.cells[remainder]
            items.append(node)
        return Sequence(tuple(items))


def _unshared(node: Expression) -> Expression:
    """A copy in which no operator stands twice, since a remainder knows an expression by its `id`."""
    return with_parts(node, list(map(_unshared, node.parts)))


def build_graph(body: Expression, steps: int) -> tuple[list[Place], int]:
    """The graph of an alternative, which starts at place 0, and the new count of `steps`.

    The labels of `body` must have been pushed down. `steps` is the work done for earlier alternatives.
    """
    body = _unshared(body)
    remainders = _Remainders(steps)
    start = remainders.closure([remainders.prepend(body, _END)])
    place_numbers = {start: 0}
    places = []
    queue = [(start, body)]
    for closure, preview in queue:  # The queue grows as places are found.
        edges = []
        for step, rests in remainders.moves(closure):
            target = remainders.closure(rests)
            if target not in place_numbers:
                place_numbers[target] = len(queue)
                queue.append((target, remainders.preview(rests[0])))
            edges.append((step, place_numbers[target]))
        places.append(Place(_END in closure, edges, preview))
        if len(queue) > MAX_PLACES:
            raise TooLargeError(f"{MAX_PLACES:,} places")
    return places, remainders.steps
