"""A pattern as a tree, and what can be told from the tree alone.

For example, `a|b*` is `Alternation((Characters(a), Repetition(Characters(b), 0, None)))`. Groups
and flags leave no node: `(?i)a` is just the set of "a" and "A". An anchor is spelt as lookaround.

`nullable` and `first_characters` are much like the Dragon Book's *nullable* and *firstpos* (Aho,
Lam, Sethi and Ullman, "Compilers: Principles, Techniques, and Tools", 2006, section 3.9).
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

from lexkit.dfa import charset
from lexkit.dfa.charset import CharSet

# The characters that a sample prefers, best first: four common ones, all other visible ASCII
# characters, a space, and a line end.
READABLE = (*b"a0A_", *range(ord("!"), ord("~") + 1), *b" \n")


class Characters(NamedTuple):
    """Matches one character of a set."""

    ranges: CharSet


class Concatenation(NamedTuple):
    """Matches its parts, one after another."""

    parts: tuple[Expression, ...]


class Alternation(NamedTuple):
    """Matches one of its options. An earlier option is preferred, even if its match is shorter."""

    options: tuple[Expression, ...]


class Repetition(NamedTuple):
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


class Lookaround(NamedTuple):
    """Reads nothing, but tests the text around the position.

    Attributes:
        body: The pattern to look for.
        behind: Whether its match must end at the position. If not, it must start there.
        negated: Whether the test is that there is no such match.
    """

    body: Expression
    behind: bool
    negated: bool


class Opaque(NamedTuple):
    """A construct that the DFA cannot express, so that its rule becomes a fallback.

    Attributes:
        feature: What the construct is, in words.
        superset: Matches all that the construct does, and perhaps more, if any lookaround in it is
            ignored. The functions below look at it in place of the construct.
    """

    feature: str
    superset: Expression


Expression = Characters | Concatenation | Alternation | Repetition | Lookaround | Opaque

EMPTY = Concatenation(())
ANYTHING = Repetition(Characters(charset.EVERYTHING), 0, None)


def children(node: Expression) -> tuple[Expression, ...]:
    """The nodes that read the text of a match. The body of a lookaround is not among them."""
    match node:
        case Concatenation(parts) | Alternation(parts):
            return parts
        case Repetition(body) | Opaque(_, body):
            return (body,)
    return ()


def structure(node: Expression) -> tuple[object, ...]:
    """A key that only equal trees share. As mere tuples, the nodes for `ab` and `a|b` are equal."""
    match node:
        case Concatenation(parts) | Alternation(parts):
            return (type(node), *map(structure, parts))
        case Repetition() | Lookaround():
            return (type(node), structure(node.body), *node[1:])
    return node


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


def is_blank(node: Expression) -> bool:
    """Whether the pattern matches white space only."""
    # No range of white space has 64 characters, so a longer one fails without a test of each.
    return all(
        high - low < 64 and all(chr(code).isspace() for code in range(low, high))
        for low, high in all_characters(node)
    )


def unrolled_size(node: Expression) -> int:
    """About how many NFA states the pattern needs. The NFA has three copies of `a` for `a{3}`."""
    if isinstance(node, Characters):
        return 1
    if isinstance(node, Lookaround):
        return 1 + unrolled_size(node.body)
    size = 1 + sum(map(unrolled_size, children(node)))
    if not isinstance(node, Repetition):
        return size
    if node.most is not None:
        return size * max(node.most, 1)
    return size * (node.least + 1 if nullable(node.body) else max(node.least, 1))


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


def has_one_match(node: Expression) -> bool:
    r"""Whether it is plain that, wherever the pattern starts, it can end in only one place.

    That is so for `[^"\\]|\\.`, where the first character chooses the option, but not for `a|ab`.
    """
    match node:
        case Opaque():
            return False
        case Repetition(_, least, most) if least != most:
            return False
        case Alternation(options):
            firsts = [first_characters(option) for option in options]
            sizes = sum(map(charset.size, firsts))
            if any(map(nullable, options)) or sizes > charset.size(first_characters(node)):
                return False
    return all(map(has_one_match, children(node)))


@lru_cache(maxsize=512)
def _most_readable(ranges: CharSet) -> str:
    for code in READABLE:
        if charset.contains(ranges, chr(code)):
            return chr(code)
    return next((chr(low) for low, _ in ranges), "")


def sample(node: Expression) -> str:
    """A shortest string of the pattern, in readable characters where there is a choice."""
    match node:
        case Characters(ranges):
            return _most_readable(ranges)
        case Alternation(options):
            return min(map(sample, options), key=len)
        case Repetition(body, least):
            return sample(body) * least
    return "".join(map(sample, children(node)))
