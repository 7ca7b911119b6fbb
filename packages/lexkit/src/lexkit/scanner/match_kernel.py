"""Finds the winner at one position of a text, in the textbook's way. `scan_kernel` builds on this.

The *slow loop* follows the DFA, and backs up to the last accepting state. On the way it makes the
*decisions*, which test for lookaround. If one of them says so, it also tries the *fallbacks*, which
are the contestants that the DFA does not hold. `dfa/table.py` describes the rows of the DFA.

Backing up can take quadratic time. With the rules `a*b` and `a`, on the text "aaa...a", the scan
of each token would read to the end of the text in search of a "b". So the slow loop remembers the
pairs of a position and a state from which it found no accepting state, and stops when it meets one
again (Thomas Reps, "'Maximal-munch' tokenization in linear time", 1998). Reps remembers every
position. This code remembers every 32nd, which keeps the time linear too, in less memory.

This module is compiled with the types in match_kernel.pxd, or run as it stands.
"""

from __future__ import annotations

from typing import Any

from lexkit._copied import native
from lexkit.dfa.table import (
    END_OF_TEXT,
    IF_FALSE,
    IF_TRUE,
    MAX_TEST_DEPTH,
    NOT_ASCII,
    TEST,
    TEST_HOLDS,
    TRY_FALLBACKS,
    WINNER,
)
from lexkit.scanner.self_loops import SelfLoops
from lexkit.scanner.tables import TIMED_OUT, UNMATCHED, ScannerTables

# The slow paths look for Ctrl-C after about this many characters.
STEPS_BETWEEN_SIGNALS = 1 << 21


class LoadedTables:
    """The fields of `ScannerTables` and its DFA, as pointers where this is compiled."""

    def __init__(self, tables: ScannerTables) -> None:
        self.source = tables
        self.held: list[Any] = []
        self.moves = native.held_ints(self.held, tables.dfa.moves)
        self.start_rows = native.held_ints(self.held, tables.dfa.start_rows)
        self.range_starts = native.held_ints(self.held, tables.dfa.range_starts)
        self.range_columns = native.held_ints(self.held, tables.dfa.range_columns)
        self.range_count = len(tables.dfa.range_starts)
        self.group_table = native.held_ints(self.held, tables.group_table)
        self.fast_actions = native.held_ints(self.held, tables.fast_actions)
        self.kinds = native.held_ints(self.held, tables.kinds)
        self.flags = native.held_ints(self.held, tables.flags)
        self.pushed_modes = native.held_ints(self.held, tables.pushed_modes)
        self.context_count = tables.context_count
        self.has_line_start_rules = tables.has_line_start_rules
        self.self_loops = SelfLoops(tables.dfa.moves)


class TextMatcher:
    """Matches the groups of one lexer against one text.

    Attributes:
        codes: A byte for each character, which is its column of the DFA or else NOT_ASCII. One
            more, END_OF_TEXT, follows them. `code_bytes` owns their memory.
        gil: The record of whichever loop is running this one. See `native`.
        match_end: A method that returns a winner leaves the end of its match here.
        fallback_may_match: Set by `decide` when it passes a decision that says so.
        failures: The places from which the DFA accepts nothing more, each as `position << 32 | row`.
        slow_until: Only the slow loop looks at the failures, so it alone may scan up to this
            position. No failure lies beyond it.
        timeouts: The positions at which a fallback took too long.
        last_range_start, last_range_end, last_range_column: The range of code points that `column`
            last found, and its column.
    """

    def begin(self, tables: LoadedTables, text: str) -> None:
        self.tables = tables
        self.text = text
        self.length = len(text)
        self.characters = native.characters(text)
        self.code_bytes = native.byte_codes(text, NOT_ASCII, END_OF_TEXT)
        self.codes = self.code_bytes
        self.gil: Any
        self.match_end = 0
        self.fallback_may_match = False
        # Few scans need the two sets, so they are made on demand.
        self.failures: Any = None
        self.timeouts: Any = None
        self.slow_until = 0
        self.steps = 0
        self.last_range_start = 0
        self.last_range_end = 0
        self.last_range_column = 0

    def longest_match(self, group: int, position: int) -> int:
        """The slow loop. Returns the winner of a group at a position, or UNMATCHED or TIMED_OUT."""
        moves = self.tables.moves
        row = self.tables.start_rows[group]
        index = position
        winner = UNMATCHED
        end = position
        tries_fallbacks = False
        # The last state in which there was something to accept or to try, and its position.
        useful_row = row
        useful_index = position
        while row > 0:
            if moves[row + TEST]:
                self.fallback_may_match = False
                row = self.decide(row, index, 0)
                if self.fallback_may_match:
                    tries_fallbacks = True
                    useful_row = row
                    useful_index = index
            if moves[row + WINNER] >= 0:
                winner = moves[row + WINNER]
                end = useful_index = index
                useful_row = row
            # Failures are remembered only at the multiples of 32.
            if index & 31 == 0 and index < self.slow_until and self.failures is not None:
                native.hold_gil(self.gil)
                if self._has_failed(row, index):
                    break
            row = moves[row + self.column(index)]
            if row > 0:
                index += 1
        self.count_steps(index - position)
        if index - useful_index > 32:
            native.hold_gil(self.gil)
            self._remember_failures(useful_row, useful_index, index)
        self.match_end = end
        if tries_fallbacks:
            native.hold_gil(self.gil)
            return self._try_fallbacks(group, position, winner)
        return winner

    def column(self, index: int) -> int:
        """The column of the DFA for the character at an index of the text, or for its end."""
        column = self.codes[index]
        if column != NOT_ASCII:
            return column
        code = native.code_point(self.characters, index)
        # Neighbours tend to be of one script, so the last range often saves the binary search.
        if self.last_range_start <= code < self.last_range_end:
            return self.last_range_column
        range_starts = self.tables.range_starts
        low = 0
        high = self.tables.range_count
        while high - low > 1:
            middle = (low + high) >> 1
            if range_starts[middle] <= code:
                low = middle
            else:
                high = middle
        self.last_range_start = range_starts[low]
        # The last range ends with Unicode itself.
        self.last_range_end = range_starts[high] if high < self.tables.range_count else 0x110000
        self.last_range_column = self.tables.range_columns[low]
        return self.last_range_column

    def decide(self, row: int, position: int, depth: int) -> int:
        """The state that a decision leads to, past any further ones. `depth` counts the open tests."""
        moves = self.tables.moves
        while moves[row + TEST]:
            test = moves[row + TEST]
            if test == TRY_FALLBACKS:
                self.fallback_may_match = True
                row = moves[row + IF_TRUE]
            elif depth < MAX_TEST_DEPTH and self._test_holds(test, position, depth + 1):
                row = moves[row + IF_TRUE]
            else:
                row = moves[row + IF_FALSE]
        return row

    def _test_holds(self, test: int, position: int, depth: int) -> bool:
        """Whether the pattern of a lookahead starts at a position, or that of a lookbehind ends."""
        moves = self.tables.moves
        row = test if test > 0 else -test
        steps = 0
        while row > 0:
            if moves[row + TEST]:
                row = self.decide(row, position, depth)
            if moves[row + WINNER] == TEST_HOLDS:
                break
            if test > 0:
                row = moves[row + self.column(position)]
                position += 1
            else:
                position -= 1
                row = moves[row + self.column(position)] if position >= 0 else 0
            steps += 1
        self.count_steps(steps)
        return row > 0

    def count_steps(self, steps: int) -> None:
        """Adds to the work that has been done, and looks for Ctrl-C if it is time to."""
        self.steps += steps + 4
        if self.steps > STEPS_BETWEEN_SIGNALS:
            self.steps = 0
            native.check_signals()

    def _has_failed(self, row: int, index: int) -> bool:
        return (index << 32 | row) in self.failures

    def _remember_failures(self, row: int, start: int, stop: int) -> None:
        """Walks again over a stretch in which the DFA accepted nothing, from `row` at `start`."""
        if self.failures is None:
            self.failures = set()
        for index in range(start, stop):
            row = self.decide(row, index, 0)
            if index & 31 == 0:
                self.failures.add(index << 32 | row)
                self.count_steps(256)
            row = self.tables.moves[row + self.column(index)]
        self.slow_until = max(self.slow_until, stop)

    def _try_fallbacks(self, group: int, position: int, winner: int) -> int:
        """The better of the DFA's `winner` and the best of the group's fallbacks, or TIMED_OUT."""
        source = self.tables.source
        if source.fallback_matcher is None or position == self.length:
            return winner
        # Error recovery scans one place many times, and must not wait each time.
        if self.timeouts is not None and position in self.timeouts:
            return TIMED_OUT
        try:
            found = source.fallback_matcher.match(self.text, position, group)
        except TimeoutError:
            self.timeouts = {position, *(self.timeouts or ())}
            return TIMED_OUT
        if found is None:
            return winner
        fallback, end = found
        contestants = source.contestants
        if not (0 <= fallback < len(contestants) and position < end <= self.length):
            raise ValueError(f"the lexer backend returned the impossible match {found}")
        if winner >= 0:
            # The highest priority wins, then the longest match, then the lowest index.
            winner_rank = (contestants[winner].priority, self.match_end, -winner)
            if winner_rank > (contestants[fallback].priority, end, -fallback):
                return winner
        self.match_end = end
        return fallback


native.seal(globals())
