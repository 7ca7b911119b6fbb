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

from lrkit._copied import native
from lrkit.tables.parse_table import OWN_MOVE, ParseTable
from lrkit.tables.table_kernel import LoadedTable


class Verifier:
    """Checks one table against the kernels in its `RecoveryTables`.

    `kernel_items` holds two numbers for each item: its production, and the position of its dot.
    Those of state `s` are at `kernel_offsets[s]` up to `kernel_offsets[s + 1]`.

    The caller has checked the length of each array, and the range of all values but the moves.
    """

    def __init__(
        self, table: ParseTable, kernel_offsets: array[int], kernel_items: array[int]
    ) -> None:
        self.table = LoadedTable(table)
        self.production_count = len(table.left_sides)
        self.kernel_offsets = native.required(kernel_offsets)
        self.kernel_items = native.required(kernel_items)

    def is_sound(self) -> bool:
        table = self.table
        symbols_by_row: dict[int, array[int]] = {}
        for state in range(table.state_count):
            # Only the start states have kernel items with the dot at the beginning.
            for index in range(self.kernel_offsets[state], self.kernel_offsets[state + 1], 2):
                if (self.kernel_items[index + 1] == 0) != (state < table.start_count):
                    return False
            row = table.row_starts[state]
            if row not in symbols_by_row:
                symbols_by_row[row] = self._symbols_to_check(row)
            symbols = native.ints(symbols_by_row[row])
            for index in range(len(symbols_by_row[row])):
                if not self._is_sound_move(state, symbols[index]):
                    return False
        return True

    def _symbols_to_check(self, row: int) -> array[int]:
        """The symbols on which a row has a move, except those between the first and last OWN_MOVE.

        An own move that is sound on those two is a reduction on terminals, so it is sound on all.
        """
        column = native.new_ints(self.table.width)
        symbols = native.ints(column)
        count = 0
        own_count = 0
        last_own = 0  # Where the latest symbol with OWN_MOVE is in `symbols`.
        for symbol in range(self.table.width):
            move = self.table.moves[row + symbol]
            if move == OWN_MOVE:
                own_count += 1
                if own_count > 2:
                    symbols[last_own] = symbol
                    continue
                last_own = count
            if move:
                symbols[count] = symbol
                count += 1
        native.resize(column, count)
        return column

    def _is_sound_move(self, state: int, symbol: int) -> bool:
        move = self.table.move(state, symbol)
        if move > 0:
            is_state = self.table.start_count <= move < self.table.state_count
            return is_state and self._is_goto(state, symbol, move)
        if move == 0 or symbol >= self.table.terminal_count or ~move >= self.production_count:
            return False
        return self._has_item(state, ~move, self.table.right_lengths[~move])

    def _is_goto(self, state: int, symbol: int, target: int) -> bool:
        """Whether each kernel item of `target` is an item of `state` with the dot past `symbol`."""
        if self.kernel_offsets[target] == self.kernel_offsets[target + 1]:
            return False
        for index in range(self.kernel_offsets[target], self.kernel_offsets[target + 1], 2):
            production = self.kernel_items[index]
            dot = self.kernel_items[index + 1]
            if not 0 <= production < self.production_count:
                return False
            if not 0 < dot <= self.table.right_lengths[production]:
                return False
            if self.table.right_sides[self.table.right_offsets[production] + dot - 1] != symbol:
                return False
            if not self._has_item(state, production, dot - 1):
                return False
        return True

    def _has_item(self, state: int, production: int, dot: int) -> bool:
        if production < self.table.start_count and dot == 0:
            return state == production
        if dot == 0:
            return self.table.move(state, self.table.left_sides[production]) > 0
        for index in range(self.kernel_offsets[state], self.kernel_offsets[state + 1], 2):
            if self.kernel_items[index] == production and self.kernel_items[index + 1] == dot:
                return True
        return False


native.seal(globals())
