"""Proves that a parse table from a file or a plugin cannot make the driver read outside an array.

For speed, the driver checks neither the depth of its stack nor its gotos. That is safe if, whenever
a state reduces by A → α, every path into the state has just pushed α, on top of a state that has a
goto for A.

The kernel items that the tables list for each state serve as the proof, and this checks them
against the moves:

- If a move on X leads from state s to state t, each kernel item of t is some A → α X • β, and s
  has the item A → α • X β.
- If s reduces by A → α, it has the item A → α •.

Only kernel items are listed, so a state counts as having the item A → • α if it has a goto for A.

By induction on the path, the stack then holds what each reduction pops.
"""

from __future__ import annotations

from array import array

from lrkit.tables.parse_table import ParseTable


class Verifier:
    """Checks one table. Its fields are those of `ParseTable` and `RecoveryTables`.

    `kernel_items` holds two numbers for each item: its production, and the position of its dot.
    Those of state `s` are at `kernel_offsets[s]` up to `kernel_offsets[s + 1]`.

    The caller has checked the length of each array, and the range of all values but the moves.
    """

    def __init__(
        self, table: ParseTable, kernel_offsets: array[int], kernel_items: array[int]
    ) -> None:
        self.moves = table.moves
        self.left_sides = table.left_sides
        self.right_lengths = table.right_lengths
        self.right_offsets = table.right_offsets
        self.right_sides = table.right_sides
        self.width = table.width
        self.terminal_count = table.terminal_count
        self.start_count = table.start_count
        self.kernel_offsets = kernel_offsets
        self.kernel_items = kernel_items

    def is_sound(self) -> bool:
        state_count = len(self.moves) // self.width
        for state in range(state_count):
            # Only the start states have kernel items with the dot at the beginning.
            for index in range(self.kernel_offsets[state], self.kernel_offsets[state + 1], 2):
                if (self.kernel_items[index + 1] == 0) != (state < self.start_count):
                    return False
            # A row repeats one reduction many times, so the latest is not checked again.
            checked = 0
            for symbol in range(self.width):
                move = self.moves[state * self.width + symbol]
                if move > 0:
                    target = move // self.width
                    if move % self.width or not self.start_count <= target < state_count:
                        return False
                    if not self._is_goto(state, symbol, target):
                        return False
                elif move < 0 and (move != checked or symbol >= self.terminal_count):
                    if symbol >= self.terminal_count or ~move >= len(self.left_sides):
                        return False
                    if not self._has_item(state, ~move, self.right_lengths[~move]):
                        return False
                    checked = move
        return True

    def _is_goto(self, state: int, symbol: int, target: int) -> bool:
        """Whether each kernel item of `target` is an item of `state` with the dot past `symbol`."""
        for index in range(self.kernel_offsets[target], self.kernel_offsets[target + 1], 2):
            production = self.kernel_items[index]
            dot = self.kernel_items[index + 1]
            if not 0 < dot <= self.right_lengths[production]:
                return False
            if self.right_sides[self.right_offsets[production] + dot - 1] != symbol:
                return False
            if not self._has_item(state, production, dot - 1):
                return False
        return True

    def _has_item(self, state: int, production: int, dot: int) -> bool:
        if production < self.start_count and dot == 0:
            return state == production
        if dot == 0:
            return self.moves[state * self.width + self.left_sides[production]] > 0
        for index in range(self.kernel_offsets[state], self.kernel_offsets[state + 1], 2):
            if self.kernel_items[index] == production and self.kernel_items[index + 1] == dot:
                return True
        return False
