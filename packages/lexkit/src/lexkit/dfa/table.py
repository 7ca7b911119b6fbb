"""A DFA flattened into the integer arrays that the scan kernel reads."""

from __future__ import annotations

from array import array

from attrs import frozen

# A row is: the winner (or -1), the move on ESCAPE, then a move for each character class.
# A move is the offset of the target's row. Row 0 is never a target, so 0 means "no move".
ESCAPE = 1  # stands for the end of the text, and for any character beyond ASCII
FIRST_CLASS = 2
CAREFUL = -1  # a move that the fast loop leaves to the careful one


@frozen
class DfaTable:
    width: int
    moves: array[int]
    starts: array[int]  # group ▶ row
    # The fast loop starts from a copy of that row, marked CAREFUL where a leftover may match.
    entries: array[int]
    bounds: array[int]  # the first code point of each run of characters in one column
    columns: array[int]  # run ▶ column
    ascii_columns: bytes  # for bytes.translate
    leftovers: tuple[tuple[int, ...], ...]  # group ▶ contestants that another engine must try
    oversized: tuple[int, ...] = ()  # leftovers that a DFA could express, but not within the limit

    def validate(self, contestants: int, groups: int) -> None:
        """The kernel checks no bounds, so a table from elsewhere is checked here."""
        width, moves = self.width, self.moves
        if width <= FIRST_CLASS or not moves or len(moves) % width:
            raise ValueError("the lexer backend returned a table of ragged rows")
        rows = set(range(0, len(moves), width))
        sound = (
            len(self.starts) == len(self.entries) == len(self.leftovers) == groups
            and {*self.starts, *self.entries} <= rows
            and all(moves[row] == -1 for row in (*self.starts, *self.entries))
            and all(-1 <= winner < contestants for winner in moves[::width])
            and set(moves[ESCAPE::width]) == {CAREFUL}
            and all(set(moves[row + FIRST_CLASS : row + width]) - {CAREFUL} <= rows for row in rows)
            and len(self.bounds) == len(self.columns) > 0
            and all(FIRST_CLASS <= c < width for c in (*self.columns, *self.ascii_columns))
        )
        if not sound:
            raise ValueError("the lexer backend returned a table that points outside itself")


def without_dfa(groups: tuple[tuple[int, ...], ...]) -> DfaTable:
    """The table that leaves every contestant to another engine."""
    return DfaTable(
        width=3,
        moves=array("i", [-1, CAREFUL, 0, -1, CAREFUL, CAREFUL]),
        starts=array("i", [0] * len(groups)),
        entries=array("i", [3] * len(groups)),
        bounds=array("i", [0]),
        columns=array("i", [FIRST_CLASS]),
        ascii_columns=bytes([FIRST_CLASS] * 256),
        leftovers=groups,
    )
