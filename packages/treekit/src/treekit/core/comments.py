"""The comments that stand next to a node."""

from __future__ import annotations

from bisect import bisect_left

from treekit.core.span_kernel import Span
from treekit.core.store_kernel import Store


def before(store: Store, offset: int) -> list[Span]:
    found = []
    for index in reversed(range(bisect_left(store.comments, offset, key=lambda each: each[1]))):
        _, start, end = store.comments[index]
        if end > offset or store.text[end:offset].strip():
            break
        found.append(Span(store.document, start, end))
        offset = start
    return found[::-1]


def after(store: Store, node: int) -> list[Span]:
    """Tokens of layout are passed over, so a statement has the comment before its line break."""
    _, _, sizes, starts, ends = store.columns
    last, floor = node, node - sizes[node] + 1
    while last > floor and (sizes[last] > 1 or not store.text[starts[last] : ends[last]].strip()):
        last -= 1
    found, offset = [], ends[last]
    first = bisect_left(store.comments, offset, key=lambda each: each[1])
    for index in range(first, len(store.comments)):
        _, start, end = store.comments[index]
        if store.text[offset:start].strip():
            break
        found.append(Span(store.document, start, end))
        offset = end
    return found
