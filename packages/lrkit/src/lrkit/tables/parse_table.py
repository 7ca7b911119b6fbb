"""The ACTION and GOTO tables as one array of integers: all that the driver knows of an automaton.

There is a row for each state and a column for each symbol. The terminals come first, so the left
part of a row is ACTION and the right part is GOTO. A cell holds a *move*:

    move > 0     shift or go to the state whose row starts at that index
    move == 0    an error
    move < 0     reduce by the production `~move`, or accept if that is an augmented production

A state is named by the index of its row, `state * width`, which saves the driver a multiplication
at each step. No move leads to state 0, so 0 is free to mean an error.

There are no default reductions, so an error shows in the first state that can see it.
"""

from __future__ import annotations

from array import array

from attrs import frozen


@frozen(repr=False)
class ParseTable:
    """The moves of every state, and the productions that they refer to.

    Attributes:
        terminal_count: Symbols below this number are terminals.
        width: The count of all symbols, which is the length of a row.
        start_count: The count of start rules. Start rule `n` begins in state `n`, and production
            `n` is its augmented production.
        moves: The cell for a state and a symbol is at `state * width + symbol`.
        left_sides: For each production, the symbol on its left side.
        right_lengths: For each production, the count of symbols on its right side.
        right_offsets: For each production, where its right side starts in `right_sides`. One more
            entry marks the end.
        right_sides: The right sides of all productions, end to end.
    """

    terminal_count: int
    width: int
    start_count: int
    moves: array[int]
    left_sides: array[int]
    right_lengths: array[int]
    right_offsets: array[int]
    right_sides: array[int]

    @property
    def state_count(self) -> int:
        return len(self.moves) // self.width

    def right(self, production: int) -> array[int]:
        """The symbols on a production's right side."""
        start = self.right_offsets[production]
        return self.right_sides[start : start + self.right_lengths[production]]

    def candidates(self, state: int) -> list[int]:
        """The terminals for which a state has an action."""
        row = self.moves[state * self.width : state * self.width + self.terminal_count]
        return [terminal for terminal, move in enumerate(row) if move]
