"""Indexes that lead from a node to its parent, its siblings and its children.

The columns alone give a node's children only one by one, from the right, and its parent only by a
search. These indexes give them in constant time. Each is made when it is first needed, and kept in
the store. It is stored only when it is complete, so another thread never sees it half done.

This module is compiled if possible, with the C types in links_kernel.pxd.
"""

from __future__ import annotations

from array import array

from treekit._copied import native
from treekit.core.store_kernel import Store

MAX_NARROW = 16  # A node with more children than this is wide. The others need no index.


def parent_of(store: Store, node: int) -> int:
    """The parent of a node, or -1."""
    links = _links(store)
    return native.ints(links)[2 * node]


def next_sibling_of(store: Store, node: int) -> int:
    """The sibling after a node, or -1."""
    links = _links(store)
    return native.ints(links)[2 * node + 1]


def _links(store: Store) -> array[int]:
    """Two integers for each node: its parent, and the sibling after it."""
    if store.links is not None:
        return store.links
    result = native.new_ints(2 * store.node_count)
    links = native.ints(result)
    root = store.node_count - 1
    links[2 * root] = links[2 * root + 1] = -1
    # Going backwards, the node before a parent is its last child. The node before a subtree is its
    # previous sibling, unless the parent's subtree starts there too.
    for node in range(root, -1, -1):
        native.poll(node)
        if store.sizes[node] > 1:
            links[2 * (node - 1)] = node
            links[2 * (node - 1) + 1] = -1
        parent = links[2 * node]
        before = node - store.sizes[node]
        if parent >= 0 and before > parent - store.sizes[parent]:
            links[2 * before] = parent
            links[2 * before + 1] = node
    store.links = result
    return result


def is_wide(store: Store, node: int) -> bool:
    if store.sizes[node] <= MAX_NARROW:
        return False
    child = node - 1
    for _ in range(MAX_NARROW):
        child -= store.sizes[child]
        if child == node - store.sizes[node]:
            return False
    return True


def children_of_wide(store: Store, node: int, label: str | None) -> array[int]:
    """The children that have a label, or all of them for None. The caller must not change it."""
    child_arrays = store.child_arrays
    if child_arrays is None:
        child_arrays = store.child_arrays = {}
    key = node if label is None else (node, label)
    children = child_arrays.get(key)
    if children is None:
        children = child_arrays[key] = scan_children(store, node, label)
    return children


def scan_children(store: Store, node: int, label: str | None) -> array[int]:
    """The same with no index. One pass counts them, and another fills the result from its end."""
    before_subtree = node - store.sizes[node]
    count = 0
    step = 0
    child = node - 1
    while child > before_subtree:
        step += 1
        native.poll(step)
        if label is None or store.has_label(child, label):
            count += 1
        child -= store.sizes[child]
    result = native.new_ints(count)
    children = native.ints(result)
    child = node - 1
    while count:
        step += 1
        native.poll(step)
        if label is None or store.has_label(child, label):
            count -= 1
            children[count] = child
        child -= store.sizes[child]
    return result
