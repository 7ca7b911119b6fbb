"""A pattern as a tree, and what can be told from the tree alone."""

from __future__ import annotations

from attrs import frozen

from lexkit.dfa import charset
from lexkit.dfa.charset import CharSet


@frozen
class Characters:
    ranges: CharSet


@frozen
class Concatenation:
    parts: tuple[Expression, ...]


@frozen
class Alternation:
    options: tuple[Expression, ...]  # the earlier is preferred


@frozen
class Repetition:
    body: Expression
    least: int
    most: int | None
    lazy: bool = False


@frozen
class Opaque:
    """A construct that no DFA expresses. It matches no more than `bound` does."""

    feature: str
    bound: Expression


Expression = Characters | Concatenation | Alternation | Repetition | Opaque

EMPTY = Concatenation(())
ANYTHING = Repetition(Characters(charset.EVERYTHING), 0, None)


def children(node: Expression) -> tuple[Expression, ...]:
    match node:
        case Concatenation(parts) | Alternation(parts):
            return parts
        case Repetition(body) | Opaque(_, body):
            return (body,)
    return ()


def opaque_feature(node: Expression) -> str | None:
    if isinstance(node, Opaque):
        return node.feature
    return next(filter(None, map(opaque_feature, children(node))), None)


def nullable(node: Expression) -> bool:
    match node:
        case Characters():
            return False
        case Alternation(options):
            return any(map(nullable, options))
        case Repetition(least=0):
            return True
    return all(map(nullable, children(node)))


def first_characters(node: Expression) -> CharSet:
    """A superset of the characters that a match can begin with."""
    if isinstance(node, Characters):
        return node.ranges
    ranges: list[tuple[int, int]] = []
    for child in children(node):
        ranges += first_characters(child)
        if isinstance(node, Concatenation) and not nullable(child):
            break
    return charset.union(ranges)


def all_characters(node: Expression) -> CharSet:
    if isinstance(node, Characters):
        return node.ranges
    return charset.union(pair for child in children(node) for pair in all_characters(child))


def unrolled_size(node: Expression) -> int:
    """About how many NFA states the pattern needs."""
    size = 1 + sum(map(unrolled_size, children(node)))
    if isinstance(node, Repetition):
        return size * (node.least + 1 if node.most is None else max(node.most, 1))
    return size


def longest(node: Expression) -> float:
    """The length of the longest match, which may be infinite."""
    lengths = [longest(child) for child in children(node)]
    match node:
        case Characters():
            return 1
        case Alternation():
            return max(lengths)
        case Repetition(most=most) if lengths[0]:
            return float("inf") if most is None else most and most * lengths[0]
    return sum(lengths)


def sample(node: Expression) -> str:
    """A shortest string of the pattern, in readable characters where there is a choice."""
    match node:
        case Characters(ranges):
            liked = [*b"a0A_", *range(33, 127), 32, 10, *(low for low, _ in ranges[:1])]
            return next((chr(c) for c in liked if any(a <= c < b for a, b in ranges)), "")
        case Alternation(options):
            return min(map(sample, options), key=len)
        case Repetition(body, least):
            return sample(body) * least
    return "".join(map(sample, children(node)))
