"""Finds the deepest node that covers an offset.

A descent from the root needs no index, but is slow in a wide or a deep tree. So once the descents
have cost as much as an index would, the text is cut into *segments*. A segment is a stretch whose
characters all have the same deepest node, and a binary search finds it. For `(1 + 2)`:

    offset   0    1    2    3    4    5    6
    node    "("  "1"  Add  "+"  Add  "2"  ")"

This module is compiled if possible, with the C types in offsets_kernel.pxd.
"""

from __future__ import annotations

from array import array

from treekit._copied import native
from treekit.core.store_kernel import Store


def node_at(store: Store, root: int, offset: int) -> int:
    """The deepest node of a subtree that covers an offset, or -1."""
    if not store.starts[root] <= offset < store.ends[root]:
        return -1
    if store.segments is None and store.descent_steps > 4 * store.node_count:
        store.segments = _make_segments(store)
    last = store.node_count - 1
    if store.segments and store.starts[last] <= offset < store.ends[last]:
        node = _search(store.segments, offset)
        # In a tree from data, a node with no text may have children with text. No segment has them.
        if root - store.sizes[root] < node <= root:
            return node
    return _descend(store, root, offset)


def _descend(store: Store, root: int, offset: int) -> int:
    deepest = -1
    node = root
    before_subtree = root - store.sizes[root]
    steps = 0
    while node > before_subtree:
        steps += 1
        native.poll(steps)
        if store.starts[node] <= offset < store.ends[node]:
            # Go on among this node's children only.
            deepest = node
            before_subtree = node - store.sizes[node]
            node -= 1
        else:
            node -= store.sizes[node]
    store.descent_steps += steps
    return deepest


def _make_segments(store: Store) -> array[int]:
    """The start and the node of each segment, from the end of the text backwards.

    The result is empty if some nodes overlap or are out of order, as they may in a tree from data.
    """
    result = native.new_ints(4 * store.node_count)  # A segment ends at a node's start or end.
    segments = native.ints(result)
    length = 0
    stack_array = native.new_ints(store.node_count)
    stack = native.ints(stack_array)  # The nodes that have been entered but not left.
    depth = 0
    node = store.node_count - 1
    position = store.ends[node]  # The text from here on has its segments.
    step = 0
    while node >= 0 or depth:
        step += 1
        native.poll(step)
        owner = stack[depth - 1] if depth else -1
        if depth and node <= owner - store.sizes[owner]:
            boundary = store.starts[owner]
            depth -= 1
        elif store.starts[node] == store.ends[node]:
            node -= store.sizes[node]
            continue
        else:
            boundary = store.ends[node]
            stack[depth] = node
            depth += 1
            node -= 1
        if boundary > position:
            return native.new_ints(0)
        if boundary < position:
            segments[length] = position = boundary
            segments[length + 1] = owner
            length += 2
    native.resize(result, length)
    return result


def _search(segment_array: array[int], offset: int) -> int:
    """The node of the segment that holds an offset, which the tree's root must cover."""
    segments = native.ints(segment_array)
    low = 0
    high = len(segment_array) // 2 - 1
    while low < high:
        middle = (low + high) // 2
        if segments[2 * middle] <= offset:
            high = middle
        else:
            low = middle + 1
    return segments[2 * low + 1]
