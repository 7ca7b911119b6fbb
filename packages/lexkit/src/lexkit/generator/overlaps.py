"""Finds the texts on which two rules compete, by running their automata side by side.

This is the product construction: a pair of states, one for each rule, moves on the characters that
both can read. It is searched breadth first, so the first text that is found is a shortest one.

The search knows nothing of the text around a match. So it follows both branches of a lookaround,
and lets a rule that leaves the DFA match anything from there on. It may therefore find a text that
a rule does not really match, but it misses none.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import compress

from lexkit.dfa.ast import READABLE
from lexkit.dfa.characters import character_set
from lexkit.dfa.table import (
    ASCII_SIZE,
    FIRST_CLASS,
    IF_FALSE,
    IF_TRUE,
    TEST,
    TRY_FALLBACKS,
    WINNER,
)
from lexkit.generator.pattern_tester import PatternTester
from lexkit.rules import Rule

# A search gives up after this many pairs of states.
MAX_PAIRS = 20_000

_FALLBACK_ROW = -1  # It stands for the rest of a rule that has left the DFA.


class State:
    """A state of one rule's automaton.

    Attributes:
        may_accept: Whether a match can end here.
        must_accept: Whether that is so whatever any lookaround finds.
        moves: The next state for each character that can be read. A character is given as its column
            in the DFA of the patterns.
    """

    def __init__(
        self, may_accept: bool, must_accept: bool, find_moves: Callable[[], dict[int, State]]
    ) -> None:
        self.may_accept = may_accept
        self.must_accept = must_accept
        self._find_moves = find_moves

    @cached_property
    def moves(self) -> dict[int, State]:
        return self._find_moves()


DEAD = State(False, False, dict)  # The rule can match no more.


class RuleAutomata:
    """An automaton for each rule, over one alphabet. States are made as they are reached."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self.rules = rules
        self.tester = PatternTester(rules)
        self.dfa = self.tester.dfa
        self.columns = [*range(ASCII_SIZE), *range(FIRST_CLASS, self.dfa.width)]
        self._states: dict[frozenset[int], State] = {}
        self._starts: dict[int, State] = {}

    def start(self, index: int) -> State:
        """The start state of the rule at that index."""
        if index not in self._starts:
            rule = self.rules[index]
            if rule.literal:
                self._starts[index] = self._state_in_literal(rule, 0)
            else:
                row = self.dfa.start_rows[self.tester.group_of[index]]
                self._starts[index] = self._state_of_rows(frozenset([row]))
        return self._starts[index]

    def may_match(self, index: int, text: str) -> bool:
        """Whether the rule at that index may match all of the text."""
        state = self.start(index)
        for character in text:
            state = state.moves.get(self.column(ord(character)), DEAD)
        return state.may_accept

    def _state_in_literal(self, rule: Rule, position: int) -> State:
        def find_moves() -> dict[int, State]:
            ranges = character_set(rule.text[position], rule.ignore_case)
            columns = [self.column(code) for low, high in ranges for code in range(low, high)]
            return dict.fromkeys(columns, self._state_in_literal(rule, position + 1))

        if position == len(rule.text):
            return State(True, True, dict)
        return State(False, False, find_moves)

    def column(self, code_point: int) -> int:
        return self.dfa.range_columns[bisect_right(self.dfa.range_starts, code_point) - 1]

    def _state_of_rows(self, targets: frozenset[int]) -> State:
        """The state for being in any one of these rows. It is the subset construction again."""
        if targets not in self._states:
            rows = set(self._past_decisions(targets))
            accepts = [row > 0 and self.dfa.moves[row + WINNER] >= 0 for row in rows]
            may_accept = any(accepts) or _FALLBACK_ROW in rows
            self._states[targets] = State(may_accept, all(accepts), lambda: self._moves_of(rows))
        return self._states[targets]

    def _past_decisions(self, targets: frozenset[int]) -> Iterator[int]:
        """The rows that read a character, on every branch of the decisions among the targets."""
        moves = self.dfa.moves
        pending = list(targets)
        for row in pending:  # The list grows during the loop.
            if row == _FALLBACK_ROW or not moves[row + TEST]:
                yield row
            elif moves[row + TEST] == TRY_FALLBACKS:
                yield _FALLBACK_ROW
            else:
                pending += {moves[row + IF_TRUE], moves[row + IF_FALSE]}.difference(pending)

    def _moves_of(self, rows: set[int]) -> dict[int, State]:
        if _FALLBACK_ROW in rows:
            return dict.fromkeys(self.columns, self._state_of_rows(frozenset([_FALLBACK_ROW])))
        by_column = list(zip(*map(self.dfa.targets, rows), strict=True))
        is_live = list(map(any, by_column))
        live = list(compress(by_column, is_live))
        state_of = {targets: self._state_of_rows(frozenset(targets)) for targets in set(live)}
        return dict(
            zip(compress(self.columns, is_live), map(state_of.__getitem__, live), strict=True)
        )

    @cached_property
    def characters(self) -> dict[int, str]:
        """A character for each column, with the most readable ones first."""
        characters: dict[int, str] = {}
        for code in (*READABLE, *self.dfa.range_starts):
            characters.setdefault(self.column(code), chr(code))
        return characters

    def shortest_text(
        self, leader: State, other: State, is_goal: Callable[[State, State], bool]
    ) -> tuple[str, State, State] | None:
        """A shortest text that takes two states to a goal, and the states there.

        The `leader` must be able to read all of the text. The other state may die on the way.
        """
        queue = [("", leader, other)]
        seen = {(leader, other)}
        for text, leader, other in queue:  # The queue grows during the loop.
            if is_goal(leader, other):
                return text, leader, other
            for column in filter(leader.moves.__contains__, self.characters):
                pair = leader.moves[column], other.moves.get(column, DEAD)
                if pair not in seen and len(seen) < MAX_PAIRS:
                    seen.add(pair)
                    queue.append((text + self.characters[column], *pair))
        return None
