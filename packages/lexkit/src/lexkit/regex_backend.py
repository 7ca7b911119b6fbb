"""The `regex` backend: tries the contestants of a group in turn, and takes the best match.

It also matches the fallbacks of the `dfa` backend, which are the contestants that are not in its DFA.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Sequence
from functools import lru_cache

import regex

from lexkit._copied.source import quote
from lexkit.protocols import Contestant
from lexkit.rules import Rule, RuleError

# This is the one limit that is set by the clock, because regex offers no count of steps.
TIMEOUT_SECONDS = 5.0
# This limits the `written_size` of a pattern, so that regex does not run out of memory on it.
MAX_WRITTEN_SIZE = 1_000_000

# An escape, a set in brackets, a quantifier that may ask for rounds, or any other character.
_PIECE = r"(?s)\\.|\[\^?\]?(?:[^\[\]\\]|\\.)*+\]|\{([0-9\s]+)(,[0-9\s]*)?\}|(?<=\))(\+)|."

# A contestant's index, priority and pattern. The matching loop unpacks a plain tuple fastest.
_Candidate = tuple[int, int, "regex.Pattern[str]"]

# For the first character of each literal in a group, the contestants that are worth trying at that
# character, highest priority first. Those under "" are for any other character.
_CandidatesByCharacter = dict[str, tuple[_Candidate, ...]]


class RegexMatcher:
    """A `lexkit.protocols.Matcher`. It raises `TimeoutError` if a match takes too long."""

    def __init__(self, groups: tuple[_CandidatesByCharacter, ...]) -> None:
        self.groups = groups

    def match(self, text: str, position: int, group: int) -> tuple[int, int] | None:
        best = -1
        best_priority = 0
        best_end = position
        by_character = self.groups[group]
        candidates = by_character.get(text[position : position + 1], by_character[""])
        for index, priority, pattern in candidates:
            if best >= 0 and priority < best_priority:
                break
            try:
                match = pattern.match(text, position, timeout=TIMEOUT_SECONDS)
            except MemoryError:  # The backtracking stack of regex is full.
                raise TimeoutError from None
            if match and match.end() > best_end:
                best = index
                best_priority = priority
                best_end = match.end()
        return None if best < 0 else (best, best_end)


def build(contestants: Sequence[Contestant], groups: Sequence[Sequence[int]]) -> RegexMatcher:
    candidates = {}
    for index in {index for group in groups for index in group}:
        contestant = contestants[index]
        text = contestant.text if contestant.literal else _without_first_set(contestant.text)
        pattern = compile_pattern(text, contestant.literal, contestant.ignore_case)
        candidates[index] = (index, contestant.priority, pattern)
    # For each contestant, the one character that it can begin with, or "" if there may be several.
    initials = [
        contestant.text[:1] if contestant.literal and not contestant.ignore_case else ""
        for contestant in contestants
    ]

    def by_character(group: Sequence[int]) -> _CandidatesByCharacter:
        lists: dict[str, list[_Candidate]] = {initials[index]: [] for index in group}
        lists[""] = []
        for index in sorted(group, key=lambda index: -contestants[index].priority):
            if initials[index]:
                lists[initials[index]].append(candidates[index])
            else:
                for to_try in lists.values():
                    to_try.append(candidates[index])
        return {initial: tuple(to_try) for initial, to_try in lists.items()}

    # Many groups have the same fallbacks, or none.
    distinct = {group: by_character(group) for group in set(map(tuple, groups))}
    return RegexMatcher(tuple(distinct[tuple(group)] for group in groups))


def _without_first_set(pattern: str) -> str:
    """Turns off a shortcut in regex that is wrong where only part of a pattern ignores case.

    regex tests the first character against the set of all possible ones. It folds case for the whole
    set or not at all, so `(?i:b)|[^a]` misses "A". An empty option turns the test off, and does no
    harm, because an empty match does not count. A pattern that recurses into itself must stay as it
    is, as it would match the empty option inside.
    """
    mixes_case = re.search(r"\(\?[a-z-]*i", pattern)
    if mixes_case and not re.search(r"\(\?[R0]\)", pattern):
        return f"{pattern}|"
    return pattern


@lru_cache(maxsize=1024)
def compile_pattern(text: str, literal: bool, ignore_case: bool) -> regex.Pattern[str]:
    """Raises `regex.error` if a pattern is invalid, and `RuleError` if it is too large."""
    may_grow = not literal and ("{" in text or ")+" in text)
    if may_grow and written_size(text, with_loops=True) > MAX_WRITTEN_SIZE:
        limit = f"the limit of {MAX_WRITTEN_SIZE:,} characters"
        raise RuleError(f"regex would write the repeats of {quote(text)} out to more than {limit}")
    flags = regex.IGNORECASE if ignore_case else 0
    return regex.compile(regex.escape(text) if literal else text, flags)


def written_size(pattern: str, *, with_loops: bool) -> int:
    """About how long a pattern is once the least count of each repeat has been written out.

    regex adds one more copy for the loop that may follow, so `(a)+` becomes `(a)(a)*`, and each level
    of `((a)+b)+` doubles the size. `with_loops` counts those copies too.

    This looks only at brackets and counts, so it serves for any syntax.
    """
    group_sizes = [0]  # The size so far of the whole pattern, and of each open group.
    added = 0  # What the last piece added. A count repeats this.
    for piece in re.finditer(_PIECE, pattern):
        text, least, comma, plus = piece.group(0, 1, 2, 3)
        if text == "(":
            group_sizes.append(1)
            continue
        if least or plus:
            # Twelve digits pass any limit, and `int` refuses a very long number.
            count = int("".join((least or "1").split()).lstrip("0")[:12] or 0)
            if with_loops and (comma or plus):
                count += 1
            # The first copy has been counted already.
            added = min(added * max(count - 1, 0), sys.maxsize)
        elif text == ")" and len(group_sizes) > 1:
            added = group_sizes.pop()
        else:
            added = 1
        group_sizes[-1] += added
    return sum(group_sizes)


def match_length(rule: Rule, text: str) -> int | None:
    """The length of a rule's match at the start of a short text, or None if it does not match.

    This is for the checks made while a lexer is built, so a timeout is a `RuleError`.
    """
    pattern = compile_pattern(rule.text, rule.literal, rule.ignore_case)
    try:
        match = pattern.match(text, timeout=TIMEOUT_SECONDS)
    except (TimeoutError, MemoryError):
        message = f"the pattern {quote(rule.text)} takes too long to match {quote(text)}"
        raise RuleError(message) from None
    return match.end() if match else None
