"""Turns the EBNF of one alternative into plain sequences of symbols.

GrammarOptions and groups are written out in full, as a careful author would, because a helper rule for
each would force early reductions and so invent conflicts. When that would make too many sequences,
they share their endings instead: each ending is a helper, reduced only once the whole alternative
has been read, which is when the written-out form would reduce too. Only a repetition needs a helper
in the middle; it is left-recursive and never empty.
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
)
from lrkit.grammar.model import PUNCTUATION
from lrkit.grammar.templates import rebuild, walk

MAX_WRITTEN_OUT = 128  # sequences for one alternative
MAX_POINTS = 20_000  # in one alternative
MAX_STEPS = 2_000_000  # of unfolding, in the whole grammar


@frozen
class Step:
    symbol: Name | Text | Repeat | Prec
    label: str | None


def has_content(node: Expression) -> bool:
    """Whether there is more to it than unnamed literals."""
    return any(
        isinstance(part, Name) or (isinstance(part, Text) and not part.literal)
        for part in walk(node)
    )


def push_labels(node: Expression, label: str | None, spliced: bool) -> Expression:
    """Moves labels down to single symbols and repetitions. The innermost label wins.

    In a spliced rule, literals that an outer label should pass over are marked as punctuation.
    """
    match node:
        case Labelled(inner, body):
            return push_labels(body, inner, spliced)
        case Sequence(items) if label not in (HIDDEN_LABEL, PUNCTUATION) and has_content(node):
            passed_over = PUNCTUATION if spliced else None
            return Sequence(
                tuple(
                    push_labels(item, label if has_content(item) else passed_over, spliced)
                    for item in items
                )
            )
        case Sequence() | Choice():
            return rebuild(node, lambda part: push_labels(part, label, spliced))
    return Labelled(label, node) if label and not isinstance(node, Prec) else node


@frozen
class Point:
    """A place within an alternative: whether it may end there, and the ways to go on."""

    may_end: bool
    steps: list[tuple[Step, int]]
    rest: Expression  # for naming a helper


class TooLargeError(Exception):
    pass


def unfold(body: Expression, spent: int) -> tuple[list[Point], int]:
    """The alternative as a deterministic acyclic graph from point 0, and the steps spent by then."""
    # What remains to be read is a chain of cells, each (expression, next cell). -1 ends it.
    cells: list[tuple[Expression, int]] = []
    known: dict[tuple[int, int], int] = {}

    def cell(node: Expression, then: int) -> int:
        if (id(node), then) not in known:
            known[id(node), then] = len(cells)
            cells.append((node, then))
        return known[id(node), then]

    def opening(remainders: tuple[int, ...]) -> tuple[int, ...]:
        """The cells that can be read first, with -1 if the end can come."""
        nonlocal spent
        found, seen, pending = [], set(), list(reversed(remainders))
        while pending:
            current = pending.pop()
            if current in seen:
                continue
            seen.add(current)
            node, then = cells[current] if current >= 0 else (None, -1)
            if isinstance(node, Choice):
                pending += [cell(option, then) for option in reversed(node.options)]
            elif isinstance(node, Sequence):
                for item in reversed(node.items):
                    then = cell(item, then)
                pending.append(then)
            else:
                found.append(current)
        spent += len(seen)
        if spent > MAX_STEPS:
            raise TooLargeError(f"{MAX_STEPS:,} steps")
        return tuple(found)

    def rest(current: int) -> Expression:
        items: list[Expression] = []
        while current >= 0 and len(items) < 4:
            node, current = cells[current]
            items.append(node)
        return Sequence(tuple(items))

    queue = [(opening((cell(body, -1),)), body)]
    numbers = {queue[0][0]: 0}
    points = []
    for firsts, remainder in queue:
        following: dict[Step, list[int]] = {}
        for current in firsts:
            if current >= 0:
                node, then = cells[current]
                symbol, label = (
                    (node.body, node.label) if isinstance(node, Labelled) else (node, None)
                )
                following.setdefault(Step(symbol, label), []).append(then)  # type: ignore[arg-type]
        steps = []
        for step, remainders in following.items():
            target = opening(tuple(remainders))
            if target not in numbers:
                numbers[target] = len(queue)
                queue.append((target, rest(remainders[0])))
            steps.append((step, numbers[target]))
        points.append(Point(-1 in firsts, steps, remainder))
        if len(queue) > MAX_POINTS:
            raise TooLargeError(f"{MAX_POINTS:,} places")
    return points, spent


def write_out(points: list[Point]) -> list[list[Step]] | None:
    """Every path through the graph, or None if there are too many."""
    paths: list[list[Step]] = []
    pending: list[tuple[int, list[Step]]] = [(0, [])]
    while pending:
        number, path = pending.pop()
        if number < 0:
            paths.append(path)
            if len(paths) > MAX_WRITTEN_OUT:
                return None
            continue
        if points[number].may_end:
            pending.append((-1, path))
        pending += [(target, [*path, step]) for step, target in reversed(points[number].steps)]
    return paths


def may_be_empty(node: Expression) -> bool:
    match node:
        case Sequence(items):
            return all(map(may_be_empty, items))
        case Choice(options):
            return any(map(may_be_empty, options))
        case Repeat(body) | Labelled(_, body):
            return may_be_empty(body)
    return isinstance(node, Prec)


def simplify_repeats(node: Expression) -> Expression:
    """Makes each repetition non-empty, and `(x+)+` into `x+`: neither is ambiguous then."""
    node = rebuild(node, simplify_repeats)
    if not isinstance(node, Repeat):
        return node
    match node.body:
        case Repeat() | Choice((Repeat(), Sequence(()))):
            return node.body
        case Labelled(label, body):  # so that lists with different labels share a helper
            return Labelled(label, simplify_repeats(Repeat(body)))
    return Choice((node, Sequence(()))) if may_be_empty(node.body) else node
