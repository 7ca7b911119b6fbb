"""A pattern as a tree, and what can be told from the tree alone.

For example, `a|b*` is `Alternation((Characters(a), Repetition(Characters(b), 0, None)))`. Groups
and flags leave no node: `(?i)a` is just the set of "a" and "A".

`nullable` and `first_characters` are much like the Dragon Book's *nullable* and *firstpos* (Aho,
Lam, Sethi and Ullman, "Compilers: Principles, Techniques, and Tools", 2006, section 3.9).
"""

from __future__ import annotations

import math

from attrs import frozen

from lexkit.dfa import charset
from lexkit.dfa.charset import CharSet

# The characters that a sample prefers, best first: four common ones, all other visible ASCII
# characters, a space, and a line end.
_READABLE = (*b"a0A_", *range(ord("!"), ord("~") + 1), *b" \n")


@frozen
class Characters:
    """Matches one character of a set."""

    ranges: CharSet


@frozen
class Concatenation:
    """Matches its parts, one after another."""

    parts: tuple[Expression, ...]


@frozen
class Alternation:
    """Matches one of its options. An earlier option is preferred, even if its match is shorter."""

    options: tuple[Expression, ...]


@frozen
class Repetition:
    """Matches its body several times.

    Attributes:
        body: What is repeated.
        least: The lowest count.
        most: The highest count, or None if there is no limit.
        lazy: Whether fewer rounds are preferred to more, as in `a*?`.
    """

    body: Expression
    least: int
    most: int | None
    lazy: bool = False


@frozen
class Opaque:
    """A construct that the DFA cannot express, so that its rule becomes a fallback.

    Attributes:
        feature: What the construct is, in words.
        superset: Matches all that the construct does, and perhaps more. The functions below look
            at it in place of the construct.
    """

    feature: str
    superset: Expression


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


def has_opaque(node: Expression) -> bool:
    """Whether the tree holds a construct that the DFA cannot express."""
    return isinstance(node, Opaque) or any(map(has_opaque, children(node)))


def nullable(node: Expression) -> bool:
    """Whether the pattern may match the empty string."""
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
    """A superset of the characters that a match can hold."""
    if isinstance(node, Characters):
        return node.ranges
    return charset.union(pair for child in children(node) for pair in all_characters(child))


def unrolled_size(node: Expression) -> int:
    """About how many NFA states the pattern needs. The NFA has three copies of `a` for `a{3}`."""
    size = 1 + sum(map(unrolled_size, children(node)))
    if isinstance(node, Repetition):
        copies = node.least + 1 if node.most is None else max(node.most, 1)
        return size * copies
    return size


def max_length(node: Expression) -> float:
    """An upper bound on the length of a match. It may be infinite."""
    lengths = [max_length(child) for child in children(node)]
    match node:
        case Characters():
            return 1
        case Alternation():
            return max(lengths)
        case Repetition(most=most):
            [body_length] = lengths
            # Zero times infinity would be NaN.
            if body_length == 0 or most == 0:
                return 0
            return math.inf if most is None else most * body_length
    return sum(lengths)


def sample(node: Expression) -> str:
    """A shortest string of the pattern, in readable characters where there is a choice."""
    match node:
        case Characters(ranges):
            for code in _READABLE:
                if any(low <= code < high for low, high in ranges):
                    return chr(code)
            return next((chr(low) for low, _ in ranges), "")
        case Alternation(options):
            return min(map(sample, options), key=len)
        case Repetition(body, least):
            return sample(body) * least
    return "".join(map(sample, children(node)))
