"""A DFA flattened into the integer arrays that the scan kernel reads."""

from __future__ import annotations

from array import array

from attrs import frozen

# A row is: a move for each ASCII character, so that a byte is its own column; the move on ESCAPE;
# the winner (or -1); then a move for each class of other characters.
# A move is the offset of the target's row. Row 0 is never a target, so 0 means "no move".
ESCAPE = 128  # stands for the end of the text, and for any character beyond ASCII
WINNER = 129
FIRST_CLASS = 130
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
    leftovers: tuple[tuple[int, ...], ...]  # group ▶ contestants that another engine must try
    oversized: tuple[int, ...] = ()  # leftovers that a DFA could express, but not within the limit

    def winners(self) -> array[int]:
        return self.moves[WINNER :: self.width]

    def targets(self, row: int) -> array[int]:
        return self.moves[row : row + ESCAPE] + self.moves[row + FIRST_CLASS : row + self.width]

    def validate(self, contestants: int, groups: int) -> None:
        """The kernel checks no bounds, so a table from elsewhere is checked here."""
        width, moves = self.width, self.moves
        if width <= FIRST_CLASS or not moves or len(moves) % width:
            raise ValueError("the lexer backend returned a table of ragged rows")
        rows = set(range(0, len(moves), width))
        sound = (
            len(self.starts) == len(self.entries) == len(self.leftovers) == groups
            and {*self.starts, *self.entries} <= rows
            and all(moves[row + WINNER] == -1 for row in (*self.starts, *self.entries))
            and all(-1 <= winner < contestants for winner in self.winners())
            and set(moves[ESCAPE::width]) == {CAREFUL}
            and all(set(self.targets(row)) - {CAREFUL} <= rows for row in rows)
            and all(0 <= each < contestants for group in self.leftovers for each in group)
            and len(self.bounds) == len(self.columns) > 0
            and all(0 <= c < ESCAPE or FIRST_CLASS <= c < width for c in self.columns)
        )
        if not sound:
            raise ValueError("the lexer backend returned a table that points outside itself")


def without_dfa(groups: tuple[tuple[int, ...], ...]) -> DfaTable:
    """The table that leaves every contestant to another engine."""
    dead = [0] * ESCAPE + [CAREFUL, -1, 0]
    return DfaTable(
        width=len(dead),
        moves=array("i", dead + [CAREFUL] * ESCAPE + [CAREFUL, -1, CAREFUL]),
        starts=array("i", [0] * len(groups)),
        entries=array("i", [len(dead)] * len(groups)),
        bounds=array("i", [0]),
        columns=array("i", [FIRST_CLASS]),
        leftovers=groups,
    )
