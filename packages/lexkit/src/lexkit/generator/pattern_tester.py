"""Tells which patterns match all of a short text, such as a keyword.

To compile each pattern with `regex` and try it on each keyword would be most of a build. So the
patterns get a DFA of their own, with a start state for each. `regex` is asked only where that DFA
would have to make a test.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property, lru_cache

from lexkit.dfa import backend as dfa_backend
from lexkit.dfa.table import ASCII_SIZE, END_OF_TEXT, NO_WINNER, SLOW_PATH, WINNER, DfaTable
from lexkit.protocols import Contestant
from lexkit.regex_backend import match_length
from lexkit.rules import Rule


class PatternTester:
    """Tries the rules that are patterns. A pattern is named by its index among all the rules."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self.rules = rules
        patterns = [index for index, rule in enumerate(rules) if not rule.literal]
        self.group_of = {pattern: group for group, pattern in enumerate(patterns)}
        self.patterns_by_initial: dict[str, list[int]] = {}
        self.endings_by_row: dict[tuple[int, str], frozenset[str]] = {}

    @cached_property
    def dfa(self) -> DfaTable:
        patterns = [self.rules[pattern] for pattern in self.group_of]
        return _separate_dfa(
            tuple(Contestant(rule.text, False, rule.ignore_case, 0) for rule in patterns)
        )

    def patterns_matching(self, text: str) -> list[int]:
        """The patterns whose match is all of the text, in order."""
        initial = text[:1]
        if initial not in self.patterns_by_initial:
            possible = [pattern for pattern in self.group_of if self._row_after(pattern, initial)]
            self.patterns_by_initial[initial] = possible
        return [each for each in self.patterns_by_initial[initial] if self.matches_all(each, text)]

    def matches_all(self, pattern: int, text: str) -> bool:
        winner = winner_at_end(self.dfa, self._row_after(pattern, text))
        if winner is None:
            return match_length(self.rules[pattern], text) == len(text)
        return winner != NO_WINNER

    def endings(self, pattern: int, text: str, characters: str) -> frozenset[str]:
        """Those of the characters after which the pattern matches all of the text and that one."""
        row = self._row_after(pattern, text)
        if (row, characters) in self.endings_by_row:
            return self.endings_by_row[row, characters]
        endings = frozenset(each for each in characters if self.matches_all(pattern, text + each))
        # If no test was needed, any other text that leads to this row has the same endings.
        dfa = self.dfa
        if all(winner_at_end(dfa, follow(dfa, row, each)) is not None for each in characters):
            self.endings_by_row[row, characters] = endings
        return endings

    def _row_after(self, pattern: int, text: str) -> int:
        return follow(self.dfa, self.dfa.start_rows[self.group_of[pattern]], text)


@lru_cache(maxsize=1)
def _separate_dfa(patterns: tuple[Contestant, ...]) -> DfaTable:
    """A DFA with a start state for each pattern. Several steps of one build ask for the same one."""
    return dfa_backend.build(patterns, [[group] for group in range(len(patterns))])


def follow(dfa: DfaTable, row: int, text: str) -> int:
    """The row that a text leads to. It is 0 if there is none, or SLOW_PATH if a test must tell."""
    for code in map(ord, text):
        if row <= 0:
            break
        if code >= ASCII_SIZE:
            code = dfa.range_columns[bisect_right(dfa.range_starts, code) - 1]
        row = dfa.moves[row + code]
    return row


def winner_at_end(dfa: DfaTable, row: int) -> int | None:
    """What a row accepts at the end of the text: a contestant or NO_WINNER. None if a test must tell."""
    if row == SLOW_PATH or dfa.moves[row + END_OF_TEXT] == SLOW_PATH:
        return None
    return dfa.moves[row + WINNER]
