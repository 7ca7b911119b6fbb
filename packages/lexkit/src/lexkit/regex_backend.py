"""The `regex` backend: tries each contestant in turn. It also serves rules that no DFA can take."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import regex
from attrs import frozen

from lexkit._copied.source import quote
from lexkit.protocols import Contestant
from lexkit.rules import Rule, RuleError

# The one limit set by the clock: regex offers no count of steps.
TIMEOUT_SECONDS = 5.0


_Entry = tuple[int, int, "regex.Pattern[str]"]  # index, priority, pattern


@frozen
class RegexMatcher:
    # For each group: the first character of a literal ▶ the entries worth trying there, best
    # priority first. Those under "" are for any other character.
    groups: tuple[dict[str, tuple[_Entry, ...]], ...]

    def match(self, text: str, position: int, group: int) -> tuple[int, int] | None:
        best, best_priority, best_end = -1, 0, position
        lineups = self.groups[group]
        for index, priority, pattern in lineups.get(text[position : position + 1], lineups[""]):
            if best >= 0 and priority < best_priority:
                break
            try:
                found = pattern.match(text, position, timeout=TIMEOUT_SECONDS)
            except MemoryError:  # its backtracking stack is full
                raise TimeoutError from None
            if found and found.end() > best_end:
                best, best_priority, best_end = index, priority, found.end()
        return None if best < 0 else (best, best_end)


@lru_cache(maxsize=1024)
def compile_pattern(text: str, literal: bool, ignore_case: bool) -> regex.Pattern[str]:
    flags = regex.IGNORECASE if ignore_case else 0
    return regex.compile(regex.escape(text) if literal else text, flags)


def try_rule(rule: Rule, text: str) -> int | None:
    """The length of its match in a short text, for the checks made while a lexer is built."""
    pattern = compile_pattern(rule.text, rule.literal, rule.ignore_case)
    try:
        found = pattern.match(text, timeout=TIMEOUT_SECONDS)
    except (TimeoutError, MemoryError):
        message = f"the pattern {quote(rule.text)} takes too long to match {quote(text)}"
        raise RuleError(message) from None
    return found.end() if found else None


def _without_first_set(pattern: str) -> str:
    """Gets round a shortcut in regex that is wrong where only part of a pattern ignores case.

    It tests the first character against all options, folding case for all or none, so that
    `(?i:b)|[^a]` misses "A". An empty option turns the test off, and an empty match does not count.
    """
    mixes_case = regex.search(r"\(\?[a-z-]*i", pattern)
    return f"{pattern}|" if mixes_case and not regex.search(r"\(\?[R0]\)", pattern) else pattern


def build(contestants: Sequence[Contestant], groups: Sequence[Sequence[int]]) -> RegexMatcher:
    entries = {}
    for index in {index for group in groups for index in group}:
        each = contestants[index]
        text = each.text if each.literal else _without_first_set(each.text)
        pattern = compile_pattern(text, each.literal, each.ignore_case)
        entries[index] = (index, each.priority, pattern)
    firsts = [
        each.text[:1] if each.literal and not each.ignore_case else "" for each in contestants
    ]

    def lineups(group: Sequence[int]) -> dict[str, tuple[_Entry, ...]]:
        ranked = sorted(group, key=lambda index: -contestants[index].priority)
        found: dict[str, list[_Entry]] = {"": [], **{firsts[index]: [] for index in group}}
        for index in ranked:
            for first in [firsts[index]] if firsts[index] else found:
                found[first].append(entries[index])
        return {first: tuple(lineup) for first, lineup in found.items()}

    return RegexMatcher(tuple(map(lineups, groups)))
