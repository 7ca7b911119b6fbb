"""Finds the comments that stand next to a node, with only white space between."""

from __future__ import annotations

from bisect import bisect_left
from operator import itemgetter

from treekit.core.span_kernel import Span
from treekit.core.store_kernel import Store

comment_start = itemgetter(1)  # A comment is `(kind, start, end)`.


def comments_ending_at(store: Store, offset: int) -> list[Span]:
    """The run of comments that leads up to an offset, in the order of the text."""
    spans = []
    for index in reversed(range(bisect_left(store.comments, offset, key=comment_start))):
        _, start, end = store.comments[index]
        if end > offset or store.text[end:offset].strip():
            break
        spans.append(Span(store.document, start, end))
        offset = start
    return spans[::-1]


def comments_following(store: Store, node: int) -> list[Span]:
    """The run of comments after the node's last token that is not white space.

    A statement may end in a newline token. This way it gets the comment before that line break.
    """
    _, _, sizes, starts, ends = store.columns
    first = node - sizes[node] + 1
    last = node
    while last > first and (sizes[last] > 1 or not store.text[starts[last] : ends[last]].strip()):
        last -= 1
    spans = []
    offset = ends[last]
    for index in range(bisect_left(store.comments, offset, key=comment_start), len(store.comments)):
        _, start, end = store.comments[index]
        if store.text[offset:start].strip():
            break
        spans.append(Span(store.document, start, end))
        offset = end
    return spans
