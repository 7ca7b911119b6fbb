"""Sets of code points, and the classes of characters that no pattern tells apart.

Unicode has over a million code points, which is too many to give the DFA a move for each. But few
of them behave differently. With the patterns `[a-z]+` and `if` there are four classes: "f", "i", the
other lower-case letters, and everything else. `partition` finds the classes, and the DFA has a move
for each. flex calls them equivalence classes.

To learn what a Unicode property holds, or what the cases of a letter are, this module runs `regex`
over all characters. So the `dfa` and `regex` backends cannot disagree.
"""

from __future__ import annotations

import sys
from array import array
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

import regex
from attrs import frozen

CODE_POINT_COUNT = sys.maxunicode + 1

# Ranges of code points, sorted and disjoint. Each is `(low, high)`, and leaves out `high`.
CharSet = tuple[tuple[int, int], ...]

EVERYTHING: CharSet = ((0, CODE_POINT_COUNT),)


def single(character: str) -> CharSet:
    return ((ord(character), ord(character) + 1),)


def union(ranges: Iterable[tuple[int, int]]) -> CharSet:
    """The set of the characters in any of the ranges, which may overlap and come in any order."""
    merged: list[tuple[int, int]] = []
    for low, high in sorted(ranges):
        if merged:
            last_low, last_high = merged[-1]
            if low <= last_high:
                merged[-1] = (last_low, max(high, last_high))
                continue
        merged.append((low, high))
    return tuple(merged)


def complement(characters: CharSet) -> CharSet:
    edges = [0, *(edge for pair in characters for edge in pair), CODE_POINT_COUNT]
    gaps = zip(edges[::2], edges[1::2], strict=True)
    return tuple((low, high) for low, high in gaps if low < high)


@cache
def _every_character() -> str:
    """The string in which each character's index is its code point."""
    encoding = "utf-32-le" if sys.byteorder == "little" else "utf-32-be"
    return array("I", range(CODE_POINT_COUNT)).tobytes().decode(encoding, "surrogatepass")


@cache
def _cased_characters() -> str:
    """The characters that have a case, or that change when their case is mapped or folded."""
    return "".join(regex.findall(r"[\p{Cased}\p{CWCM}\p{CWCF}]+", _every_character()))


@lru_cache(maxsize=1024)
def matching(atom: str, ignore_case: bool) -> CharSet:
    """Every character that the one-character pattern `atom` matches."""
    flags = "i" if ignore_case else ""
    runs = regex.finditer(f"(?{flags}:{atom})+", _every_character())
    return tuple(run.span() for run in runs)


@lru_cache(maxsize=1024)
def all_cases(character: str) -> CharSet:
    """The characters that match this one when case is ignored."""
    cases = regex.findall(f"(?i:{regex.escape(character)})", _cased_characters())
    return union((ord(case), ord(case) + 1) for case in [character, *cases])


@lru_cache(maxsize=1024)
def is_caseless(atom: str) -> bool:
    """Whether the one-character pattern `atom` matches either all cases of a letter or none."""
    try:
        members = "".join(regex.findall(atom, _cased_characters()))
    except regex.error:
        return False
    if not members:
        return True
    return len(regex.findall(f"(?i)[{members}]", _cased_characters())) == len(members)


@frozen
class Alphabet:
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
    classes_of: dict[CharSet, list[int]]
    class_count: int


def partition(sets: Iterable[CharSet]) -> Alphabet:
    """The fewest classes such that each of the sets is a union of classes.

    The *signature* of a character is the bitset of the sets that hold it, and a class is all the
    characters with one signature. The signature changes only at the edges of ranges, so one sweep
    over those edges finds every class.
    """
    distinct = list(dict.fromkeys(sets))
    # For each edge, the bitset of the sets that begin or end there.
    toggles = {0: 0}
    for index, characters in enumerate(distinct):
        for pair in characters:
            for edge in pair:
                toggles[edge] = toggles.get(edge, 0) ^ (1 << index)

    range_starts = sorted(toggles.keys() - {CODE_POINT_COUNT})
    range_classes = []
    class_of_signature: dict[int, int] = {}
    signature = 0
    for start in range_starts:
        signature ^= toggles[start]
        range_classes.append(class_of_signature.setdefault(signature, len(class_of_signature)))

    classes_of: dict[CharSet, list[int]] = {characters: [] for characters in distinct}
    for signature, character_class in class_of_signature.items():
        while signature:
            index = signature.bit_length() - 1
            classes_of[distinct[index]].append(character_class)
            signature ^= 1 << index
    return Alphabet(range_starts, range_classes, classes_of, len(class_of_signature))
