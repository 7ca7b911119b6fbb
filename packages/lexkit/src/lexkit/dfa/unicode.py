r"""Finds what a named set such as `\w` holds, and what the cases of a letter are.

The answers come from running `regex` over the characters, so the `dfa` and `regex` backends cannot
disagree. To try all of Unicode would take longer than the rest of a build, so each function tries
only the characters that could differ.

An `encoding` is the flag "u" for Unicode, or "a" for ASCII.
"""

from __future__ import annotations

import string
from bisect import bisect_left
from functools import cache, lru_cache

import regex

from lexkit.dfa import charset
from lexkit.dfa.charset import CharSet

_PLANE_SIZE = 0x10000
_PLANE_COUNT = 17
# For each plane that is divided into scripts and blocks, how much of it is. All the rest of Unicode
# is unassigned or private, except that each plane ends with two "noncharacters".
_MIXED_SIZES = {0: _PLANE_SIZE, 1: _PLANE_SIZE, 2: _PLANE_SIZE, 3: _PLANE_SIZE, 14: 0x1000}
_NONCHARACTERS = _PLANE_SIZE - 2
_SURROGATES = range(0xD800, 0xE000)

# The ASCII letters, and the four other letters that are cases of them, in order.
_CASES_OF_ASCII = string.ascii_uppercase + string.ascii_lowercase + "\u0130\u0131\u017f\u212a"


@cache
def _plane_0_in_utf_32() -> bytearray:
    """Slices write it far faster than a loop would."""
    encoded = bytearray(4 * _PLANE_SIZE)
    encoded[0::4] = bytes(range(256)) * 256
    encoded[1::4] = b"".join([b"%c" % high * 256 for high in range(256)])
    return encoded


@cache
def _mixed_part(plane: int) -> str:
    """The characters of the mixed part of a plane, in order."""
    size = _MIXED_SIZES[plane]
    encoded = _plane_0_in_utf_32()[: 4 * size]
    if plane:
        encoded[2::4] = b"%c" % plane * size
        return encoded.decode("utf-32-le")
    # The decoder is slow to pass a surrogate.
    below = encoded[: 4 * _SURROGATES.start].decode("utf-32-le")
    above = encoded[4 * _SURROGATES.stop :].decode("utf-32-le")
    return "".join([below, *map(chr, _SURROGATES), above])


@lru_cache(maxsize=1024)
def named_set(name: str, encoding: str) -> CharSet:
    r"""The members of a set such as `\d`, `\p{Greek}` or `[:alpha:]`."""
    if name in (r"\D", r"\S", r"\W"):
        return charset.complement(named_set(name.lower(), encoding))
    atom = f"[{name}]" if name.startswith("[") else name
    runs = regex.compile(f"(?{encoding}){atom}+")
    ranges = []
    for plane in range(_PLANE_COUNT):
        base = plane * _PLANE_SIZE
        mixed_size = _MIXED_SIZES.get(plane, 0)
        spans = [run.span() for run in runs.finditer(_mixed_part(plane))] if mixed_size else []
        if mixed_size < _PLANE_SIZE:
            # In each of these two stretches, the first character stands for all.
            stretches = [(mixed_size, _NONCHARACTERS), (_NONCHARACTERS, _PLANE_SIZE)]
            spans += [(low, high) for low, high in stretches if runs.match(chr(base + low))]
        ranges += [(base + low, base + high) for low, high in spans]
    return charset.union(ranges)


@cache
def _cased_characters() -> str:
    """The characters that have another case, in order. They all lie in the first two planes."""
    cased = regex.compile(r"\p{Changes_When_Casemapped}+")
    return "".join(cased.findall(_mixed_part(0)) + cased.findall(_mixed_part(1)))


def _set_of(characters: str) -> CharSet:
    return charset.union([(code, code + 1) for code in map(ord, characters)])


@lru_cache(maxsize=1024)
def all_cases(character: str, encoding: str) -> CharSet:
    """The characters that match this one when case is ignored."""
    if character.isascii() and character not in "IKSiks":
        return _set_of(character + character.swapcase())
    candidates = _CASES_OF_ASCII if character.isascii() else _cased_characters()
    cases = regex.findall(f"(?{encoding}i){regex.escape(character)}", candidates)
    return _set_of(character + "".join(cases))


@lru_cache(maxsize=1024)
def ignoring_case(atom: str, members: CharSet, lists_only_ascii: bool, encoding: str) -> CharSet:
    """What a set in brackets matches when case is ignored, given its `members` when it is not.

    `lists_only_ascii` is about the characters that it lists. Its named sets must be caseless.
    """
    candidates = _CASES_OF_ASCII if lists_only_ascii else _cased_characters()
    matched = "".join(regex.findall(f"(?{encoding}i){atom}+", candidates))
    before = "".join(
        candidates[bisect_left(candidates, low, key=ord) : bisect_left(candidates, high, key=ord)]
        for low, high in members
        if low <= ord(candidates[-1])
    )
    gained = _set_of("".join(set(matched) - set(before)))
    lost = _set_of("".join(set(before) - set(matched)))
    if lost:
        members = charset.complement(charset.union(charset.complement(members) + lost))
    return charset.union(members + gained)


@lru_cache(maxsize=1024)
def is_caseless(name: str) -> bool:
    """Whether a named set holds either all cases of a letter or none."""
    if len(name) == 2:  # The sets with short names, such as \w, do.
        return True
    members = "".join(regex.findall(f"[{name}]", _cased_characters()))
    if not members:
        return True
    return len(regex.findall(f"(?i)[{members}]", _cased_characters())) == len(members)
