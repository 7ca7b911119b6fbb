"""The ACTION and GOTO tables as one array of integers: all that the driver knows of an automaton.

Each state has a row, with a column for each symbol. The terminals come first, so the left
part of a row is ACTION and the right part is GOTO. A cell holds a *move*:

    move > 0     shift or go to that state
    move == 0    an error
    move < 0     reduce by the production `~move`, or accept if that is an augmented production

No move leads to state 0, so 0 is free to mean an error.

States share rows. Each state has an *own move*, which is usually its commonest reduction, and a cell
may hold OWN_MOVE in its place. So the states after each of many keywords, which differ only in the
production that they reduce, need just one row.

There are no default reductions, so an error shows in the first state that can see it.
"""

from __future__ import annotations

from array import array

from attrs import frozen

OWN_MOVE = -(2**31)


@frozen(repr=False)
class ParseTable:
    """The moves of every state, and the productions that they refer to.

    Attributes:
        terminal_count: Symbols below this number are terminals.
        width: The count of all symbols, which is the length of a row.
        start_count: The count of start rules. Start rule `n` begins in state `n`, and production
            `n` is its augmented production.
        moves: The rows, end to end.
        row_starts: For each state, where its row starts in `moves`.
        own_moves: For each state, what OWN_MOVE stands for, or 0 if its row has none.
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
    row_starts: array[int]
    own_moves: array[int]
    left_sides: array[int]
    right_lengths: array[int]
    right_offsets: array[int]
    right_sides: array[int]

    @property
    def state_count(self) -> int:
        return len(self.row_starts)

    def move(self, state: int, symbol: int) -> int:
        move = self.moves[self.row_starts[state] + symbol]
        return self.own_moves[state] if move == OWN_MOVE else move

    def right(self, production: int) -> array[int]:
        """The symbols on a production's right side."""
        start = self.right_offsets[production]
        return self.right_sides[start : start + self.right_lengths[production]]
