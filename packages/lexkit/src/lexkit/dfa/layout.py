"""Lays a DFA out as the table that `table.py` describes, and fills in the decisions' short cuts.

Take `[0-9]+(?![a-z])`, where the state after a digit is a decision. On a digit, both of its branches
move back to it. On a letter, the first step of the test shows that it holds, and on anything else
that it fails. So every column has a short cut, and the fast loop never makes this test.
"""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections import Counter

from lexkit.dfa.automaton import (
    FIRST_SYMBOL,
    LOOKS_AHEAD,
    LOOKS_BEHIND,
    TO_FALSE,
    TO_TEST,
    TO_TRUE,
    TRIES_FALLBACKS,
    Dfa,
)
from lexkit.dfa.charset import Alphabet
from lexkit.dfa.minimise_kernel import scaled
from lexkit.dfa.table import (
    ASCII_SIZE,
    END_OF_TEXT,
    FIRST_CLASS,
    IF_FALSE,
    IF_TRUE,
    NO_WINNER,
    NOT_ASCII,
    SLOW_PATH,
    TEST,
    TEST_HOLDS,
    TRY_FALLBACKS,
    WINNER,
    DfaTable,
    empty_row,
    leaves_first,
)

# An *outcome* is what the next character leads to: a state, and NO_WINNER; or else state 0, and the
# winner with which the token ends. None means that only a test can tell.
_Outcome = tuple[int, int] | None


def lay_out(
    dfa: Dfa,
    alphabet: Alphabet,
    fallbacks: tuple[tuple[int, ...], ...],
    oversized: tuple[int, ...],
) -> DfaTable:
    # Each ASCII character gets a range and a column of its own. Beyond ASCII, a class has one column.
    starts = alphabet.range_starts
    classes = alphabet.range_classes
    column_classes = {code: classes[bisect_right(starts, code) - 1] for code in range(ASCII_SIZE)}
    beyond = bisect_right(starts, ASCII_SIZE)
    columns = {each: n for n, each in enumerate(dict.fromkeys(classes[beyond - 1 :]), FIRST_CLASS)}
    column_classes |= {column: each for each, column in columns.items()}
    range_starts = array("i", [*range(ASCII_SIZE + 1), *starts[beyond:]])
    range_columns = array(
        "i", [*range(ASCII_SIZE), *map(columns.__getitem__, classes[beyond - 1 :])]
    )

    width = FIRST_CLASS + len(columns)
    rows = scaled(dfa.moves, width)
    winners = dfa.labels[:]
    decisions = [state for state, label in enumerate(dfa.labels) if label < TEST_HOLDS]
    short_cuts = _ShortCuts(dfa, decisions)
    at_end = {}
    for state in decisions:
        winners[state], (*targets, at_end[state]) = short_cuts.of(state, width)
        rows[state * dfa.width + FIRST_SYMBOL : (state + 1) * dfa.width] = array("i", targets)

    # The table is filled a column at a time, which is one call for all the states.
    moves = array("i", [0]) * (len(winners) * width)
    by_class = [rows[symbol :: dfa.width] for symbol in range(FIRST_SYMBOL, dfa.width)]
    for column, character_class in column_classes.items():
        moves[column::width] = by_class[character_class]
    moves[WINNER::width] = winners
    moves[NOT_ASCII::width] = _common_moves([by_class[each] for each in columns])

    for state in decisions:
        row = state * width
        test, if_true, if_false = rows[state * dfa.width : state * dfa.width + FIRST_SYMBOL]
        if dfa.labels[state] == TRIES_FALLBACKS:
            test = TRY_FALLBACKS
        else:
            if not test:  # It can never hold. It still needs a row, as 0 would mean NO_TEST.
                test = len(moves)
                moves += empty_row(len(columns))
            test = -test if dfa.labels[state] == LOOKS_BEHIND else test
        moves[row + TEST] = test
        moves[row + IF_TRUE] = if_true
        moves[row + IF_FALSE] = if_false
        moves[row + END_OF_TEXT] = at_end[state]
    start_rows = array("i", [start * width for start in dfa.starts])
    return DfaTable(width, moves, start_rows, range_starts, range_columns, fallbacks, oversized)


def _common_moves(columns: list[array[int]]) -> array[int]:
    """For each state, the move that it has in all the columns, or else SLOW_PATH."""
    common = columns[0]
    for column in columns[1:]:
        if column != common:
            pairs = zip(common, column, strict=True)
            common = array("i", [move if move == other else SLOW_PATH for move, other in pairs])
    return common


class _ShortCuts:
    """Finds the outcomes of each decision: one for each class, and then one for the end of the text."""

    def __init__(self, dfa: Dfa, decisions: list[int]) -> None:
        self.dfa = dfa
        self.outcomes: dict[int, list[_Outcome]] = {}
        successors = {
            state: dfa.moves[state * dfa.width : state * dfa.width + FIRST_SYMBOL]
            for state in decisions
        }
        for state in leaves_first(successors):
            self.outcomes[state] = self._outcomes_of_decision(state)

    def of(self, decision: int, row_width: int) -> tuple[int, list[int]]:
        """The WINNER of a decision, and its moves. The winner is that of most of the endings."""
        outcomes = self.outcomes[decision]
        counts = Counter(outcomes)
        endings = [each for each in counts if each and each[0] == 0 and each[1] >= 0]
        _, winner = max(endings, key=counts.__getitem__, default=(0, NO_WINNER))
        move_of = {each: each[0] * row_width for each in counts if each and each[0]}
        move_of[0, winner] = 0
        return winner, [move_of.get(each, SLOW_PATH) if each else SLOW_PATH for each in outcomes]

    def _outcomes_of(self, state: int) -> list[_Outcome]:
        if state not in self.outcomes:
            width, moves, labels, _ = self.dfa
            ending = (0, labels[state])
            targets = moves[state * width + FIRST_SYMBOL : (state + 1) * width]
            self.outcomes[state] = [(each, NO_WINNER) if each else ending for each in targets]
            self.outcomes[state].append(ending)
        return self.outcomes[state]

    def _outcomes_of_decision(self, state: int) -> list[_Outcome]:
        width, moves, labels, _ = self.dfa
        unknown: list[_Outcome] = [None] * (width - FIRST_SYMBOL + 1)
        if labels[state] == TRIES_FALLBACKS:
            return unknown
        looks_ahead = labels[state] == LOOKS_AHEAD
        outcomes = []
        for step, if_true, if_false in zip(
            self._outcomes_of(moves[state * width + TO_TEST]) if looks_ahead else unknown,
            self._outcomes_of(moves[state * width + TO_TRUE]),
            self._outcomes_of(moves[state * width + TO_FALSE]),
            strict=True,
        ):
            if step == (0, NO_WINNER):
                outcomes.append(if_false)
            elif if_true == if_false or (step and TEST_HOLDS in (labels[step[0]], step[1])):
                outcomes.append(if_true)
            else:
                outcomes.append(None)
        return outcomes
