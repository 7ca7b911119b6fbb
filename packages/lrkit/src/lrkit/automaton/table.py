"""The ACTION and GOTO tables as one array of integers: all that the driver knows of an automaton."""

from __future__ import annotations

from array import array
from functools import cache
from itertools import accumulate, chain
from typing import TYPE_CHECKING

from attrs import frozen

if TYPE_CHECKING:
    from lrkit.automaton.machine import Machine


@frozen
class Table:
    """There are no default reductions, so an error shows in the first state that can see it."""

    terminals: int
    width: int  # the number of symbols
    starts: int  # states 0 to starts - 1 begin a parse, and those productions accept
    # At state * width + symbol: the offset of a state's row to go to, ~production to reduce by,
    # or 0 for an error.
    moves: array[int]
    # The rest are by production.
    lefts: array[int]
    lengths: array[int]
    offsets: array[int]  # into `rights`
    rights: array[int]

    @property
    def states(self) -> int:
        return len(self.moves) // self.width

    def right(self, production: int) -> array[int]:
        start = self.offsets[production]
        return self.rights[start : start + self.lengths[production]]

    def candidates(self, state: int) -> list[int]:
        """The terminals for which a state has an action."""
        row = self.moves[state * self.width : state * self.width + self.terminals]
        return [terminal for terminal, move in enumerate(row) if move]


def tabulate(machine: Machine) -> Table:
    from lrkit.automaton.contest import ERROR, SHIFT
    from lrkit.grammar.model import members

    grammar = machine.grammar
    width = len(grammar.names)
    listed = cache(lambda bitset: list(members(bitset)))
    moves = array("i")
    for state in machine.states:
        row = [0] * width
        for production, lookaheads in reversed(state.reductions):
            move = ~production
            for terminal in listed(lookaheads):
                row[terminal] = move
        for symbol, target in state.transitions.items():
            row[symbol] = target * width
        moves.fromlist(row)
    for ruling in machine.rulings:
        if (winner := ruling.outcome.winner) != SHIFT:
            moves[ruling.state * width + ruling.terminal] = 0 if winner == ERROR else ~winner
    lengths = array("i", [len(production.right) for production in grammar.productions])
    return Table(
        terminals=len(grammar.terminals),
        width=width,
        starts=len(grammar.starts),
        moves=moves,
        lefts=array("i", [production.left for production in grammar.productions]),
        lengths=lengths,
        offsets=array("i", accumulate(lengths, initial=0)),
        rights=array("i", chain.from_iterable(p.right for p in grammar.productions)),
    )
