"""A DFA as the subset construction makes it and minimisation takes it, with the limits on its size.

Its symbols are the classes of characters, and before them three *pseudo-symbols*, on which only a
decision has moves. So minimisation needs to know nothing of decisions.
"""

from __future__ import annotations

from array import array
from typing import NamedTuple

# The DFA may have this many states, and a few more for each NFA state and each start state.
SPARE_STATES = 10_000
STATES_PER_NFA_STATE = 2
STATES_PER_START = 50
# This limits states times columns. The table takes four bytes for each cell.
MAX_CELLS = 25_000_000
# This limits the work. Following one thread on one class of characters is one step.
MAX_STEPS = 10_000_000

# The pseudo-symbols lead to the start of a decision's test, and to its two branches.
TO_TEST = 0
TO_TRUE = 1
TO_FALSE = 2
FIRST_SYMBOL = 3  # The symbol of class 0.

# A state's *label* is its winner, NO_WINNER or TEST_HOLDS, as in `table.py`, or for a decision one of
# these.
LOOKS_AHEAD = -3
LOOKS_BEHIND = -4
TRIES_FALLBACKS = -5


class Dfa(NamedTuple):
    """A DFA whose states are numbers. State 0 accepts nothing and has no moves: it means failure.

    Attributes:
        width: The count of symbols.
        moves: The target of each state on each symbol, at `state * width + symbol`.
        labels: For each state, its label.
        starts: For each group of contestants, its start state.
    """

    width: int
    moves: array[int]
    labels: array[int]
    starts: list[int]
