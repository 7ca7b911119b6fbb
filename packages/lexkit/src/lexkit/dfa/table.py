"""A DFA flattened into the integer arrays that the scan kernel reads.

The table is one array with a row for each state. The columns of a row are:

    0 to 127          the move on each ASCII character, so that a character's code is its column
    NOT_ASCII         the move on every other character if they all have the same, else SLOW_PATH
    END_OF_TEXT       0, or in a decision it may be SLOW_PATH
    WINNER            the contestant that the state accepts, or NO_WINNER
    TEST              NO_TEST, unless the state is a decision
    IF_TRUE           for a decision, the row to go on from if its test holds
    IF_FALSE          the same if it does not
    FIRST_CLASS on    the move on each class of the characters beyond ASCII

A *move* is one of:

    move > 0          go to the state whose row starts at that index
    move == 0         there is no transition
    SLOW_PATH         the scanner must take a closer look

A state is named by the index of its row, which saves the scanner a multiplication at each step.
Row 0 has no moves and accepts nothing, so 0 is free to mean "no transition".

A *decision* is a state that reads nothing. It tests the text around the position, and passes on to
one of two other states. Its TEST is one of:

    test > 0          lookahead: run the DFA forwards from that row. It holds if it meets a state
                      whose WINNER is TEST_HOLDS.
    test < -1         lookbehind: the same from the row `-test`, reading backwards.
    TRY_FALLBACKS     a fallback may match, so the scanner must try those of the group. It holds.

A decision's moves are only short cuts for the scanner's fast loop. Where the next character alone
settles the move, that move is there. The move 0 says that the token ends, with the decision's own
WINNER. All others are SLOW_PATH.

A *fallback* is a contestant that is not in the DFA, because no DFA can express it or because the
DFA would be too large. Another engine matches it, which is usually `regex`.
"""

from __future__ import annotations

from array import array
from collections.abc import Mapping, Sequence
from itertools import compress

from attrs import frozen

ASCII_SIZE = 128

# The scanner reads the text as bytes. These two stand for any character beyond ASCII and for the end
# of the text, so the inner loop needs no test for either.
NOT_ASCII = 128
END_OF_TEXT = 129
WINNER = 130
TEST = 131
IF_TRUE = 132
IF_FALSE = 133
FIRST_CLASS = 134

SLOW_PATH = -1
NO_WINNER = -1
TEST_HOLDS = -2
NO_TEST = 0
TRY_FALLBACKS = -1

# The scanner recurses on a test within a test. One that is nested deeper than this does not hold.
MAX_TEST_DEPTH = 64


@frozen(eq=False, repr=False)
class DfaTable:
    """One DFA for all contestants, with a start state for each group of them.

    Attributes:
        width: The length of a row.
        moves: All the rows, end to end.
        start_rows: For each group, the row of its start state.
        range_starts: The code points are divided into ranges whose characters share a column. This
            holds the first code point of each range, in rising order.
        range_columns: For each range, its column.
        fallbacks: For each group, the contestants that another engine must try.
        oversized: The fallbacks that a DFA could express, but not within the limits on its size.
    """

    width: int
    moves: array[int]
    start_rows: array[int]
    range_starts: array[int]
    range_columns: array[int]
    fallbacks: tuple[tuple[int, ...], ...]
    oversized: tuple[int, ...] = ()

    def winners(self) -> array[int]:
        """For each row, the contestant that it accepts, or NO_WINNER."""
        return self.moves[WINNER :: self.width]

    def targets(self, row: int) -> array[int]:
        """The moves of a row on all characters, without the special columns."""
        ascii_moves = self.moves[row : row + ASCII_SIZE]
        return ascii_moves + self.moves[row + FIRST_CLASS : row + self.width]

    def validate(self, contestant_count: int, group_count: int) -> None:
        """Raises `ValueError` unless every index in the table is in range.

        The compiled kernel checks no bounds, so a table from a cache or a plugin must pass this.
        """
        width = self.width
        moves = self.moves
        if width <= FIRST_CLASS or not moves or len(moves) % width:
            raise ValueError("the lexer backend returned a table of ragged rows")
        rows = set(range(0, len(moves), width))
        winners = self.winners()
        # With these two columns cleared, every cell is a move.
        cells = moves[:]
        cells[WINNER::width] = cells[TEST::width] = array("i", [0]) * len(rows)
        is_sound = (
            len(self.start_rows) == len(self.fallbacks) == group_count
            and rows.issuperset(self.start_rows)
            and moves[:width] == empty_row(width - FIRST_CLASS)
            and TEST_HOLDS <= min(winners) <= max(winners) < contestant_count
            # Only this column stops the loops at the end of the text.
            and set(moves[END_OF_TEXT::width]) <= {0, SLOW_PATH}
            and _distinct(cells) - rows <= {SLOW_PATH}
            and self._has_sound_decisions(rows)
            and all(0 <= index < contestant_count for group in self.fallbacks for index in group)
            and len(self.range_starts) == len(self.range_columns) > 0
            and all(
                0 <= column < ASCII_SIZE or FIRST_CLASS <= column < width
                for column in set(self.range_columns)
            )
        )
        if not is_sound:
            raise ValueError("the lexer backend returned a table that points outside itself")

    def _has_sound_decisions(self, rows: set[int]) -> bool:
        """Whether decisions name only rows, never lead back to themselves, and make no empty token."""
        moves = self.moves
        successors = {}
        for row in compress(range(0, len(moves), self.width), moves[TEST :: self.width]):
            test = 0 if moves[row + TEST] == TRY_FALLBACKS else abs(moves[row + TEST])
            successors[row] = (moves[row + IF_TRUE], moves[row + IF_FALSE], test)
        in_order = leaves_first(successors)
        if len(in_order) < len(successors) or not all(map(rows.issuperset, successors.values())):
            return False
        # If a row that is reached without reading could accept, empty tokens would never end.
        first_rows = set(self.start_rows)
        for row in reversed(in_order):
            if row in first_rows:
                first_rows.update(successors[row][:2])
        return all(moves[row + WINNER] == NO_WINNER for row in first_rows)


def _distinct(cells: array[int]) -> set[int]:
    """The same as `set(cells)`, but faster on a table, in which the same stretches recur."""
    data = cells.tobytes()
    stretches = {data[start : start + 64] for start in range(0, len(data), 64)}
    return set(array("i", b"".join(stretches)))


def leaves_first(successors: Mapping[int, Sequence[int]]) -> list[int]:
    """The keys, each after those of its successors that are keys. Any that reach a cycle are left out."""
    waiting = dict.fromkeys(successors, 0)
    predecessors: dict[int, list[int]] = {node: [] for node in successors}
    for node, targets in successors.items():
        for target in targets:
            if target in successors:
                waiting[node] += 1
                predecessors[target].append(node)
    in_order = [node for node, count in waiting.items() if count == 0]
    for node in in_order:  # The list grows while this loop runs.
        for predecessor in predecessors[node]:
            waiting[predecessor] -= 1
            if waiting[predecessor] == 0:
                in_order.append(predecessor)
    return in_order


def empty_row(class_count: int) -> array[int]:
    """A row that accepts nothing, and has no moves."""
    row = array("i", [0]) * (FIRST_CLASS + class_count)
    row[WINNER] = NO_WINNER
    return row


def without_dfa(groups: tuple[tuple[int, ...], ...], oversized: tuple[int, ...] = ()) -> DfaTable:
    """The table for a backend that builds no DFA: every contestant is a fallback."""
    row_0 = empty_row(class_count=1)
    decision = array("i", [SLOW_PATH]) * len(row_0)
    decision[WINNER] = NO_WINNER
    decision[TEST] = TRY_FALLBACKS
    decision[IF_TRUE] = decision[IF_FALSE] = 0
    return DfaTable(
        width=len(row_0),
        moves=row_0 + decision,
        start_rows=array("i", [len(row_0)] * len(groups)),
        range_starts=array("i", [0]),
        range_columns=array("i", [FIRST_CLASS]),
        fallbacks=groups,
        oversized=oversized,
    )
