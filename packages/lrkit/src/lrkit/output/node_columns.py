"""The nodes of a tree, stored as parallel arrays in post-order.

A node comes right after its last child, so its subtree is the `sizes[node]` nodes that end with it.
For `1+2` and the rule `sum: left=NUMBER "+" right=NUMBER`:

    node   kind     field   size   start   end
    0      NUMBER   left    1      0       1
    1      "+"              1      1       2
    2      NUMBER   right   1      2       3
    3      sum              4      0       3

The subtree before that of `node` ends at `node - sizes[node]`, which is how siblings are visited.

    kinds    an index into `TreeShapes.kinds`. Tokens have the lowest kinds, and the kind of error
             nodes is the next, so it equals the count of terminals.
    fields   its label within its parent, as an index into `TreeShapes.fields`
    sizes    the count of nodes in its subtree, itself included
    starts   the offset of its first character
    ends     the offset just past its last
"""

from __future__ import annotations

from array import array

from lrkit.tables.shapes import UNLABELLED

# The five columns in that order, as arrays that can grow. A valid input seldom needs this form: its
# nodes are written straight into the form of `packed_columns`.
NodeColumns = tuple["array[int]", ...]


def add_root(columns: NodeColumns, kind: int, error_kind: int, reuse_node: bool) -> None:
    """Puts all the subtrees under one new root of that kind.

    With `reuse_node`, a rule's node at the top level becomes the root instead, if there is one. The
    error nodes beside it then join its children.
    """
    kinds, _, sizes, starts, ends = columns
    roots = []  # The roots of the subtrees, from right to left.
    node = len(kinds) - 1
    while node >= 0:
        roots.append(node)
        node -= sizes[node]

    start = end = 0
    if roots:
        non_empty = [node for node in roots if starts[node] < ends[node]] or roots
        start = starts[non_empty[-1]]
        end = max(ends[node] for node in roots)
    for node in roots:
        if reuse_node and kinds[node] > error_kind:
            kind = kinds[node]
            for column in columns:
                del column[node]
            break
    size = len(kinds) + 1
    for column, value in zip(columns, (kind, UNLABELLED, size, start, end), strict=True):
        column.append(value)
