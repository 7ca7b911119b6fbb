"""Proves that a table cannot lead the driver astray. Compiled if possible.

The driver checks neither its stack nor its gotos. That is safe if, whenever a state reduces, every
way into it has pushed the production's right side, on a state with a goto for its left side. The
kernel items of the states are the certificate: this checks them against the table, edge by edge.
"""

from __future__ import annotations

from array import array

from lrkit.automaton.table import Table


class Proof:
    """The arrays' lengths, and the ranges of all their values but the moves, are known to be right."""

    def __init__(self, table: Table, kernel_offsets: array[int], kernels: array[int]) -> None:
        self.moves, self.lefts, self.lengths = table.moves, table.lefts, table.lengths
        self.offsets, self.rights = table.offsets, table.rights
        self.width, self.terminals, self.starts = table.width, table.terminals, table.starts
        self.kernel_offsets, self.kernels = kernel_offsets, kernels

    def holds(self) -> bool:
        states = len(self.moves) // self.width
        for state in range(states):
            checked = 0
            for index in range(self.kernel_offsets[state], self.kernel_offsets[state + 1], 2):
                if (self.kernels[index + 1] == 0) != (state < self.starts):
                    return False
            for symbol in range(self.width):
                move = self.moves[state * self.width + symbol]
                if move > 0:
                    target = move // self.width
                    if move % self.width or not self.starts <= target < states:
                        return False
                    if not self._follows(state, symbol, target):
                        return False
                elif move < 0 and (move != checked or symbol >= self.terminals):
                    if symbol >= self.terminals or ~move >= len(self.lefts):
                        return False
                    if not self._has(state, ~move, self.lengths[~move]):
                        return False
                    checked = move
        return True

    def _follows(self, state: int, symbol: int, target: int) -> bool:
        for index in range(self.kernel_offsets[target], self.kernel_offsets[target + 1], 2):
            production, read = self.kernels[index], self.kernels[index + 1]
            if not 0 < read <= self.lengths[production]:
                return False
            if self.rights[self.offsets[production] + read - 1] != symbol:
                return False
            if not self._has(state, production, read - 1):
                return False
        return True

    def _has(self, state: int, production: int, read: int) -> bool:
        if production < self.starts and read == 0:
            return state == production
        if read == 0:
            return self.moves[state * self.width + self.lefts[production]] > 0
        for index in range(self.kernel_offsets[state], self.kernel_offsets[state + 1], 2):
            if self.kernels[index] == production and self.kernels[index + 1] == read:
                return True
        return False
