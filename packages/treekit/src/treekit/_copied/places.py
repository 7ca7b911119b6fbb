"""Lines and columns for a text that was made up from tokens, some of which know their own.

The tokens `x` at 3:5, `=` with no position, and `1` at 4:2 give the text "x = 1". Its *places* are
`(0, 3, 5)` and `(4, 4, 2)`: an offset, with the line and the column that hold there. Any other offset
is counted on from the place before it, so the `=` is at 3:7.

lrkit and treekit may not import one another, so each holds an identical copy of this module.
"""

from __future__ import annotations

from bisect import bisect_right
from operator import itemgetter

from .source import LineIndex

Places = tuple[tuple[int, int, int], ...]  # They are in the order of their offsets.


def line_index(text: str, places: Places) -> LineIndex:
    return _PlacedLineIndex(text, places) if places else LineIndex(text)


class _PlacedLineIndex(LineIndex):
    """Turns offsets into lines and columns, in a text that has places."""

    def __init__(self, text: str, places: Places) -> None:
        super().__init__(text)
        self._places = places

    def locate(self, offset: int) -> tuple[int, int]:
        line, column = super().locate(offset)
        count = bisect_right(self._places, offset, key=itemgetter(0))
        if not count:
            return line, column
        start, own_line, own_column = self._places[count - 1]
        start_line, _ = super().locate(start)
        if line == start_line:
            return own_line, own_column + offset - start
        return own_line + line - start_line, column
