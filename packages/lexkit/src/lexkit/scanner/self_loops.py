"""Lets the interpreted scanner cross a run of characters within one DFA state in a single call.

Inside a name or a comment, the DFA often moves from a state to that same state many times. Python
is slow at one step for each character, so the scanner lets `re` find the end of such a run.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Callable
from typing import Any

from lexkit.dfa.table import NOT_ASCII

_MatchFunction = Callable[[bytes, int], Any]


class SelfLoops(dict[int, _MatchFunction]):
    """For each row of the DFA, a `match` function for a run of bytes that lead back to that row.

    Each is compiled when it is first needed.
    """

    def __init__(self, moves: array[int]) -> None:
        self.moves = moves

    def __missing__(self, row: int) -> _MatchFunction:
        looping = bytes(code for code in range(NOT_ASCII + 1) if self.moves[row + code] == row)
        self[row] = re.compile(b"[%s]*" % re.escape(looping)).match
        return self[row]
