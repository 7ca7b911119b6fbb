"""Finds the comments that stand next to a node, with only white space between.

Two indexes are made on demand, so that no call passes over the same blanks or nodes again.
This module is compiled if possible, with the C types in comments_kernel.pxd.
"""

from __future__ import annotations

from array import array
from bisect import bisect_left
from operator import itemgetter

from treekit._copied import native
from treekit.core import primitives
from treekit.core.span_kernel import Span
from treekit.core.store_kernel import Store

comment_start = itemgetter(1)  # A comment is `(kind, start, end)`.


def all_comments(store: Store) -> list[Span]:
    spans: list[Span] = []
    for _, start, end in store.comments:
        native.poll(len(spans))
        spans.append(_span(store, start, end))
    return spans


def comments_ending_at(store: Store, offset: int) -> list[Span]:
    """The run of comments that leads up to an offset, in the order of the text."""
    spans = []
    for index in range(bisect_left(store.comments, offset, key=comment_start) - 1, -1, -1):
        native.poll(index)
        _, start, end = store.comments[index]
        if not end <= offset <= _margins(store)[2 * index + 1]:
            break
        spans.append(_span(store, start, end))
        offset = start
    spans.reverse()
    return spans


def comments_following(store: Store, node: int) -> list[Span]:
    """The run of comments after the node's last token that is not white space.

    A statement may end in a newline token. This way it gets the comment before that line break.
    """
    spans: list[Span] = []
    if not store.comments:
        return spans
    first = node - store.sizes[node] + 1
    last = _solid_leaves(store)[node]
    offset = store.ends[max(first, last)]
    for index in range(bisect_left(store.comments, offset, key=comment_start), len(store.comments)):
        native.poll(index)
        _, start, end = store.comments[index]
        if offset < _margins(store)[2 * index]:
            break
        spans.append(_span(store, start, end))
        offset = end
    return spans


def _span(store: Store, start: int, end: int) -> Span:
    span = Span(store.document, start, end)
    primitives.untrack(span)
    return span


def _margins(store: Store) -> array[int]:
    """Two offsets for each comment: where the blanks before it start, and those after it end."""
    if store.comment_margins is not None:
        return store.comment_margins
    result = native.new_ints(2 * len(store.comments))
    margins = native.ints(result)
    for index in range(len(store.comments)):
        native.poll(index)
        _, start, end = store.comments[index]
        margins[2 * index] = _skip_blanks(store.text, start - 1, -1) + 1
        margins[2 * index + 1] = _skip_blanks(store.text, end, 1)
    store.comment_margins = result
    return result


def _solid_leaves(store: Store) -> array[int]:
    """For each node, the last leaf up to it in post-order that is not all white space, or -1."""
    if store.solid_leaves is not None:
        return store.solid_leaves
    result = native.new_ints(store.node_count)
    leaves = native.ints(result)
    characters = native.characters(store.text)
    latest = -1
    for node in range(store.node_count):
        native.poll(node)
        if store.sizes[node] == 1:
            # A plugin may have changed the lexer's offsets after lrkit vouched for them.
            for offset in range(max(store.starts[node], 0), min(store.ends[node], len(store.text))):
                native.poll(offset)
                if not native.is_space(native.code_point(characters, offset)):
                    latest = node
                    break
        leaves[node] = latest
    store.solid_leaves = result
    return result


def _skip_blanks(text: str, offset: int, direction: int) -> int:
    """The first offset in a direction that holds no white space. It may lie outside the text."""
    characters = native.characters(text)
    while 0 <= offset < len(text) and native.is_space(native.code_point(characters, offset)):
        native.poll(offset)
        offset += direction
    return offset
