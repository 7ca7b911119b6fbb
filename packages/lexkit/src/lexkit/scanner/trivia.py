"""Makes token columns that cover every character of the text, for `tokenize(trivia=True)`.

The indenter must not see trivia, so the text is scanned twice: once as usual, and once with the
trivia kept and no indentation. This module merges the two scans.
"""

from __future__ import annotations

from array import array
from heapq import merge
from operator import itemgetter

from lexkit.scanner.stream_kernel import Stream

_NO_KIND = -1


def with_trivia(
    usual: Stream, full: Stream, length: int, skipped_kind: int, newline_kind: int
) -> tuple[array[int], array[int], array[int]]:
    """The columns of kinds, starts and ends.

    Args:
        usual: The usual scan, which gives the tokens that indentation added.
        full: The scan that kept trivia, which gives all other tokens.
        length: The length of the text.
        skipped_kind: The kind for what the scanner never saw, such as a byte-order mark or a splice
            between tokens. A line end that the indenter dropped gets this kind too.
        newline_kind: The kind of a line end, or -1 if the lexer has no indentation.
    """
    usual_tokens = _tokens(usual)
    added = [(start, end, kind) for start, end, kind in usual_tokens if start == end]
    kept_newlines = {
        start for start, end, kind in usual_tokens if kind == newline_kind and start < end
    }
    by_span = itemgetter(0, 1)
    # The last entry is no token. It only makes the loop fill a gap at the end of the text.
    tokens = [*merge(added, _tokens(full), key=by_span), (length, length, _NO_KIND)]

    kinds, starts, ends = array("i"), array("i"), array("i")
    position = 0
    for start, end, kind in tokens:
        if start > position:
            kinds.append(skipped_kind)
            starts.append(position)
            ends.append(start)
        if kind != _NO_KIND:
            was_dropped = kind == newline_kind and start < end and start not in kept_newlines
            kinds.append(skipped_kind if was_dropped else kind)
            starts.append(start)
            ends.append(end)
        position = end
    return kinds, starts, ends


def _tokens(stream: Stream) -> list[tuple[int, int, int]]:
    """The start, end and kind of each token but the end of input."""
    starts, ends = stream.spans()
    return list(zip(starts, ends, stream.kinds[: stream.count - 1], strict=False))
