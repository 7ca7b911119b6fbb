"""Lets the interpreted scanner cross a run of characters within one DFA state in a single call."""

from __future__ import annotations

import re
from array import array
from typing import Any

from lexkit.dfa.table import ESCAPE


class Runs(dict[int, Any]):
    """For each row, a `match` function for the bytes on which its state stays as it is."""

    def __init__(self, moves: array[int]) -> None:
        self.moves = moves

    def __missing__(self, row: int) -> Any:
        staying = bytes(code for code in range(ESCAPE) if self.moves[row + code] == row)
        self[row] = re.compile(b"[%s]*" % re.escape(staying)).match
        return self[row]
