"""Sets of code points, and the classes of characters that no pattern tells apart.

Unicode has over a million code points, which is too many to give the DFA a move for each. But few
of them behave differently. With the patterns `[a-z]+` and `if` there are four classes: "f", "i", the
other lower-case letters, and everything else. `partition` finds the classes, and the DFA has a move
for each. flex calls them equivalence classes.
"""

from __future__ import annotations

import sys
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate, chain
from operator import xor
from typing import NamedTuple

CODE_POINT_COUNT = sys.maxunicode + 1

# Ranges of code points, sorted and disjoint. Each is `(low, high)`, and leaves out `high`.
CharSet = tuple[tuple[int, int], ...]

EVERYTHING: CharSet = ((0, CODE_POINT_COUNT),)


@lru_cache(maxsize=1024)
def single(character: str) -> CharSet:
    return ((ord(character), ord(character) + 1),)


def union(ranges: Iterable[tuple[int, int]]) -> CharSet:
    """The set of the characters in any of the ranges, which may overlap and come in any order."""
    merged: list[tuple[int, int]] = []
    end = -1  # Where the last of the merged ranges ends.
    for pair in sorted(ranges):
        low, high = pair
        if low > end:
            merged.append(pair)
            end = high
        elif high > end:
            merged[-1] = (merged[-1][0], high)
            end = high
    return tuple(merged)


def complement(characters: CharSet) -> CharSet:
    edges = [0, *chain.from_iterable(characters), CODE_POINT_COUNT]
    gaps = zip(edges[::2], edges[1::2], strict=True)
    return tuple((low, high) for low, high in gaps if low < high)


def size(characters: CharSet) -> int:
    return sum(high - low for low, high in characters)


def contains(characters: CharSet, character: str) -> bool:
    after = bisect_right(characters, (ord(character), CODE_POINT_COUNT))
    return after > 0 and ord(character) < characters[after - 1][1]


def overlap(some: CharSet, others: CharSet) -> bool:
    """Whether the two sets have a character in common."""
    if len(some) > len(others):
        some, others = others, some
    for low, high in some:
        before_high = bisect_right(others, (high,))
        if before_high and others[before_high - 1][1] > low:
            return True
    return False


class Alphabet(NamedTuple):
    """The classes of characters, numbered in the order of their first characters.

    Attributes:
        range_starts: The code points are divided into ranges that each lie within one class. This
            holds the first code point of each range, in rising order.
        range_classes: For each range, its class.
        classes_of: For each set that was given to `partition`, the classes that make it up.
        class_count: The count of classes.
    """

    range_starts: Sequence[int]
    range_classes: Sequence[int]
    classes_of: list[list[int]]
    class_count: int


def partition(sets: Sequence[CharSet]) -> Alphabet:
    """The fewest classes such that each of the sets is a union of classes.

    The *signature* of a character is the bitset of the sets that hold it, and a class is all the
    characters with one signature. The signature changes only at the edges of ranges, so one sweep
    over those edges finds every class.
    """
    # For each edge, the bitset of the sets that begin or end there.
    toggles = {0: 0}
    for index, characters in enumerate(sets):
        bit = 1 << index
        for edge in chain.from_iterable(characters):
            toggles[edge] = toggles.get(edge, 0) ^ bit

    range_starts = sorted(toggles.keys() - {CODE_POINT_COUNT})
    signatures = list(accumulate(map(toggles.__getitem__, range_starts), xor))
    class_of = {signature: number for number, signature in enumerate(dict.fromkeys(signatures))}
    range_classes = list(map(class_of.__getitem__, signatures))

    classes_of: list[list[int]] = [[] for _ in sets]
    for signature, character_class in class_of.items():
        while signature:
            index = signature.bit_length() - 1
            classes_of[index].append(character_class)
            signature ^= 1 << index
    return Alphabet(range_starts, range_classes, classes_of, len(class_of))
