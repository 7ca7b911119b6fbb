r"""Finds what a named set such as `\w` holds, and what the cases of a letter are.

The answers come from running `regex` over the characters, so the `dfa` and `regex` backends cannot
disagree. To try all of Unicode would take longer than the rest of a build, so each function tries
only the characters that could differ.

An `encoding` is the flag "u" for Unicode, or "a" for ASCII.
"""

from __future__ import annotations

import string
from functools import cache, lru_cache

import regex

from lexkit.dfa import charset
from lexkit.dfa.charset import CharSet

_PLANE_SIZE = 0x10000
_PLANE_COUNT = 17
# Only these planes are divided into scripts and blocks. Each of the others is unassigned or private.
_MIXED_PLANES = (0, 1, 2, 3, 14)
# The last two code points of every plane are "noncharacters".
_NONCHARACTERS = _PLANE_SIZE - 2
_SURROGATES = range(0xD800, 0xE000)

# The ASCII letters, and the four other letters that are cases of them.
_CASES_OF_ASCII = string.ascii_letters + "\u0130\u0131\u017f\u212a"


@cache
def _planes() -> dict[int, str]:
    """The characters of each mixed plane, in order. Slices write UTF-32 far faster than a loop."""
    encoded = bytearray(4 * _PLANE_SIZE)
    encoded[0::4] = bytes(range(256)) * 256
    encoded[1::4] = b"".join([b"%c" % high * 256 for high in range(256)])
    # The decoder is slow to pass a surrogate.
    below = encoded[: 4 * _SURROGATES.start].decode("utf-32-le")
    above = encoded[4 * _SURROGATES.stop :].decode("utf-32-le")
    planes = {0: "".join([below, *map(chr, _SURROGATES), above])}
    for number in _MIXED_PLANES[1:]:
        encoded[2::4] = b"%c" % number * _PLANE_SIZE
        planes[number] = encoded.decode("utf-32-le")
    return planes


@lru_cache(maxsize=1024)
def named_set(name: str, encoding: str) -> CharSet:
    r"""The members of a set such as `\d`, `\p{Greek}` or `[:alpha:]`."""
    if name in (r"\D", r"\S", r"\W"):
        return charset.complement(named_set(name.lower(), encoding))
    atom = f"[{name}]" if name.startswith("[") else name
    runs = regex.compile(f"(?{encoding}){atom}+")
    ranges = []
    for number in range(_PLANE_COUNT):
        base = number * _PLANE_SIZE
        if number in _MIXED_PLANES:
            spans = [run.span() for run in runs.finditer(_planes()[number])]
            ranges += [(base + low, base + high) for low, high in spans]
        else:
            for low, high in (0, _NONCHARACTERS), (_NONCHARACTERS, _PLANE_SIZE):
                if runs.match(chr(base + low)):
                    ranges.append((base + low, base + high))
    return charset.union(ranges)


@cache
def _cased_characters() -> str:
    """The characters that have a case, or that change when their case is mapped or folded."""
    cased = regex.compile(r"[\p{Cased}\p{CWCM}\p{CWCF}]+")
    return "".join(cased.findall(_planes()[0]) + cased.findall(_planes()[1]))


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
    before = "".join(regex.findall(f"(?{encoding}){atom}+", candidates))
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
