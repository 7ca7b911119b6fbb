"""Token columns that cover every character of the text."""

from __future__ import annotations

from array import array
from heapq import merge

from lexkit.scanner.stream import Stream


def with_trivia(
    plain: Stream, full: Stream, length: int, filler: int, newline: int
) -> tuple[array[int], array[int], array[int]]:
    """Joins the tokens of a scan that kept trivia with those that layout added to a plain one.

    What the scanner never saw (a byte-order mark, a line splice) becomes a token of kind `filler`,
    and so does a token of kind `newline` that layout dropped.
    """

    def rows(stream: Stream) -> list[tuple[int, int, int]]:
        return list(zip(*stream.spans(), stream.kinds[: stream.count - 1], strict=False))

    seen = rows(plain)
    added = [row for row in seen if row[0] == row[1]]
    line_ends = {start for start, end, kind in seen if kind == newline and start < end}
    kinds, starts, ends = array("i"), array("i"), array("i")
    position = 0
    for start, end, kind in [*merge(added, rows(full), key=lambda row: row[:2]), (length, -1, -1)]:
        if start > position:
            kinds.append(filler)
            starts.append(position)
            ends.append(start)
        if kind >= 0:
            kinds.append(
                filler if kind == newline and start < end and start not in line_ends else kind
            )
            starts.append(start)
            ends.append(end)
        position = end
    return kinds, starts, ends
