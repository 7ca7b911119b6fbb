"""A parse table in the form that the kernels read, made once for each parser.

This module is compiled with the types in table_kernel.pxd, or else runs as plain Python.
"""

from __future__ import annotations

from typing import Any

from lrkit._copied import native
from lrkit.tables.parse_table import OWN_MOVE, ParseTable


class LoadedTable:
    """The fields of a `ParseTable`, as pointers where this is compiled."""

    def __init__(self, table: ParseTable) -> None:
        self.held: list[Any] = []
        self.terminal_count = table.terminal_count
        self.width = table.width
        self.start_count = table.start_count
        self.state_count = table.state_count
        self.moves = native.held_ints(self.held, table.moves)
        self.row_starts = native.held_ints(self.held, table.row_starts)
        self.own_moves = native.held_ints(self.held, table.own_moves)
        self.left_sides = native.held_ints(self.held, table.left_sides)
        self.right_lengths = native.held_ints(self.held, table.right_lengths)
        self.right_offsets = native.held_ints(self.held, table.right_offsets)
        self.right_sides = native.held_ints(self.held, table.right_sides)

    def move(self, state: int, symbol: int) -> int:
        """The same as `ParseTable.move`."""
        move = self.moves[self.row_starts[state] + symbol]
        return self.own_moves[state] if move == OWN_MOVE else move


native.seal(globals())
