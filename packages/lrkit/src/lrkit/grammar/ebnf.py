"""Turns the EBNF of one alternative into plain sequences of symbols.

The usual way is to make a helper rule for each option and each group. But the parser must reduce such
a rule in the middle of the alternative, before it has seen the rest, and that invents conflicts. So
options and groups are written out in full, as a careful author would write them.

First the alternative becomes a deterministic acyclic graph, by the subset construction. Its states
are called places, to keep them apart from LR states. For `r: a b? c`:

    place 0 --a--> place 1 --b--> place 2 --c--> place 3, where it may end
                   place 1 ---------c----------> place 3

Each path through the graph is then a production: `r -> a b c` and `r -> a c`.

With n options there can be 2**n paths. If there are too many, `lower` lets the productions share
their endings, with a helper rule for each place: `r -> a P1`, `P1 -> b P2 | c`, `P2 -> c`. These
helpers are reduced only after the whole alternative has been read, which is when the written-out form
is reduced too.

Only a repetition needs a helper rule in the middle. In the graph, `x+` is a single symbol. `lower`
defines it as `x+ -> x | x+ x`, which is left-recursive and has no empty production.
"""

from __future__ import annotations

from attrs import frozen

from lrkit.grammar.ast import (
    HIDDEN_LABEL,
    Choice,
    Expression,
    Labelled,
    Name,
    Prec,
    Repeat,
    Sequence,
    Text,
    map_subexpressions,
    optional,
    walk,
)
from lrkit.grammar.model import PUNCTUATION_LABEL

MAX_PATHS = 128  # An alternative with more paths than this shares their endings.
MAX_PLACES = 20_000  # The places in the graph of one alternative.
MAX_STEPS = 2_000_000  # The work of building all the graphs of a grammar, in remainders visited.

_END = -1  # The remainder in which nothing is left to read.
_PREVIEW_LENGTH = 4  # The most expressions that the name of a place's helper rule shows.


class TooLargeError(Exception):
    """A graph has passed a limit. The message is that limit, such as "20,000 places"."""


@frozen
class LabelledSymbol:
    """What an edge of the graph reads. A `%prec` is an edge too, so it holds only on its own paths."""

    symbol: Name | Text | Repeat | Prec
    label: str | None


@frozen
class Place:
    """A state of the graph: a place between two symbols of an alternative.

    Attributes:
        may_end: Whether the alternative may end here.
        edges: Each symbol that may come next, and the number of the place after it.
        preview: The beginning of what remains to be read. It gives a helper rule its name.
    """

    may_end: bool
    edges: list[tuple[LabelledSymbol, int]]
    preview: Expression


def simplify_repeats(node: Expression) -> Expression:
    """Rewrites the repetitions that would be ambiguous.

    `(x+)+` becomes `x+`, and `(x*)+` becomes `x*`. A repetition whose body may be empty becomes
    optional, because its helper rule will leave the empty rounds out.
    """
    node = map_subexpressions(node, simplify_repeats)
    if not isinstance(node, Repeat):
        return node
    match node.body:
        case Repeat() | Choice((Repeat(), Sequence(()))):
            return node.body
        case Labelled(label, body):
            # With the label outside, `(a=x)+` and `(b=x)+` can share the helper rule `x+`.
            return Labelled(label, simplify_repeats(Repeat(body)))
    return optional(node) if _may_have_no_symbols(node.body) else node


def _may_have_no_symbols(node: Expression) -> bool:
    match node:
        case Sequence(items):
            return all(map(_may_have_no_symbols, items))
        case Choice(branches):
            return any(map(_may_have_no_symbols, branches))
        case Repeat(body) | Labelled(_, body):
            return _may_have_no_symbols(body)
    return isinstance(node, Prec)


def push_labels_down(node: Expression, label: str | None, spliced: bool) -> Expression:
    """Moves labels from groups down to single symbols and repetitions. The innermost label wins.

    `label` is the label from outside the node. It passes over the unnamed literals of a sequence,
    unless they are all that the sequence has, or it is the label that hides. So `x=(a "," b)` becomes
    `x=a "," x=b`. If the production is `spliced`, a label may also come from the rule that uses it.
    Those literals then get PUNCTUATION_LABEL, so that this label passes over them too.
    """
    match node:
        case Labelled(inner_label, body):
            return push_labels_down(body, inner_label, spliced)
        case Sequence(items) if label not in (HIDDEN_LABEL, PUNCTUATION_LABEL) and _has_content(
            node
        ):
            literal_label = PUNCTUATION_LABEL if spliced else None
            labelled_items = [
                push_labels_down(item, label if _has_content(item) else literal_label, spliced)
                for item in items
            ]
            return Sequence(tuple(labelled_items))
        case Sequence() | Choice():
            return map_subexpressions(node, lambda part: push_labels_down(part, label, spliced))
    return Labelled(label, node) if label and not isinstance(node, Prec) else node


def _has_content(node: Expression) -> bool:
    """Whether it holds a name or a pattern, and not only unnamed literals."""
    return any(
        isinstance(part, Name) or (isinstance(part, Text) and not part.is_literal)
        for part in walk(node)
    )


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

    def moves(self, closure: tuple[int, ...]) -> dict[LabelledSymbol, list[int]]:
        """For each symbol that can be read first, the remainders after it."""
        moves: dict[LabelledSymbol, list[int]] = {}
        for remainder in closure:
            if remainder == _END:
                continue
            node, rest = self.cells[remainder]
            label = None
            if isinstance(node, Labelled):
                label = node.label
                node = node.body
            moves.setdefault(LabelledSymbol(node, label), []).append(rest)  # type: ignore[arg-type]
        return moves

    def preview(self, remainder: int) -> Expression:
        """The first few expressions of a remainder."""
        items: list[Expression] = []
        while remainder != _END and len(items) < _PREVIEW_LENGTH:
            node, remainder = self.cells[remainder]
            items.append(node)
        return Sequence(tuple(items))


def build_graph(body: Expression, steps: int) -> tuple[list[Place], int]:
    """The graph of an alternative, which starts at place 0, and the new count of `steps`.

    The labels of `body` must have been pushed down. `steps` is the work done for earlier alternatives.
    """
    remainders = _Remainders(steps)
    start = remainders.closure([remainders.prepend(body, _END)])
    place_numbers = {start: 0}
    places = []
    queue = [(start, body)]
    for closure, preview in queue:  # The queue grows as places are found.
        edges = []
        for symbol, rests in remainders.moves(closure).items():
            target = remainders.closure(rests)
            if target not in place_numbers:
                place_numbers[target] = len(queue)
                queue.append((target, remainders.preview(rests[0])))
            edges.append((symbol, place_numbers[target]))
        places.append(Place(_END in closure, edges, preview))
        if len(queue) > MAX_PLACES:
            raise TooLargeError(f"{MAX_PLACES:,} places")
    return places, remainders.steps


def all_paths(places: list[Place]) -> list[list[LabelledSymbol]] | None:
    """Every path through the graph, or None if there are too many.

    A path comes after those that extend it, so `a b?` gives `a b` and then `a`.
    """
    paths: list[list[LabelledSymbol]] = []
    # Each entry is a place and the path to it. The place is None if the path is complete.
    pending: list[tuple[int | None, list[LabelledSymbol]]] = [(0, [])]
    while pending:
        number, path = pending.pop()
        if number is None:
            paths.append(path)
            if len(paths) > MAX_PATHS:
                return None
            continue
        place = places[number]
        if place.may_end:
            pending.append((None, path))
        pending += [(target, [*path, symbol]) for symbol, target in reversed(place.edges)]
    return paths
