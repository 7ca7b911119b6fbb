"""Sets of code points, and the classes of characters that no pattern tells apart.

Unicode properties and case folding are put to `regex` itself, so the backends cannot disagree.
"""

from __future__ import annotations

import sys
from array import array
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

import regex
from attrs import frozen

LIMIT = sys.maxunicode + 1

CharSet = tuple[tuple[int, int], ...]  # sorted, disjoint, half-open ranges

EVERYTHING: CharSet = ((0, LIMIT),)


def single(character: str) -> CharSet:
    return ((ord(character), ord(character) + 1),)


def union(ranges: Iterable[tuple[int, int]]) -> CharSet:
    merged: list[tuple[int, int]] = []
    for low, high in sorted(ranges):
        if merged and low <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
        else:
            merged.append((low, high))
    return tuple(merged)


def complement(characters: CharSet) -> CharSet:
    edges = [0, *(edge for pair in characters for edge in pair), LIMIT]
    return tuple((a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b)


@cache
def _every_character() -> str:
    return array("I", range(LIMIT)).tobytes().decode(f"utf-32-{sys.byteorder[0]}e", "surrogatepass")


@cache
def _cased_characters() -> str:
    return "".join(regex.findall(r"[\p{Cased}\p{CWCM}\p{CWCF}]+", _every_character()))


@lru_cache(maxsize=1024)
def matching(atom: str, flags: str) -> CharSet:
    """Every character that the one-character pattern `atom` matches."""
    runs = regex.finditer(f"(?{flags}:{atom})+", _every_character())
    return tuple(run.span() for run in runs)


@lru_cache(maxsize=1024)
def any_case(character: str, flags: str) -> CharSet:
    twins = regex.findall(f"(?{flags}:{regex.escape(character)})", _cased_characters())
    return union((ord(twin), ord(twin) + 1) for twin in [character, *twins])


@lru_cache(maxsize=1024)
def is_caseless(atom: str) -> bool:
    """Whether `atom` holds either all cases of a character or none."""
    try:
        inside = "".join(regex.findall(atom, _cased_characters()))
    except regex.error:
        return False
    twins = regex.findall(f"(?i)[{inside}]", _cased_characters()) if inside else ""
    return len(twins) == len(inside)


@frozen
class Alphabet:
    """Classes are numbered in the order of their first characters."""

    bounds: Sequence[int]  # where each run of one class starts
    classes: Sequence[int]  # the class of each run
    members: dict[CharSet, list[int]]
    size: int


def partition(sets: Iterable[CharSet]) -> Alphabet:
    distinct = list(dict.fromkeys(sets))
    toggles = {0: 0}
    for index, characters in enumerate(distinct):
        for pair in characters:
            for edge in pair:
                toggles[edge] = toggles.get(edge, 0) ^ (1 << index)
    bounds = sorted(toggles.keys() - {LIMIT})
    numbers: dict[int, int] = {}
    classes, inside = [], 0
    for bound in bounds:
        inside ^= toggles[bound]
        classes.append(numbers.setdefault(inside, len(numbers)))
    members: dict[CharSet, list[int]] = {characters: [] for characters in distinct}
    for inside, number in numbers.items():
        while inside:
            index = inside.bit_length() - 1
            members[distinct[index]].append(number)
            inside ^= 1 << index
    return Alphabet(bounds, classes, members, len(numbers))
