"""The nodes of a tree, stored as parallel arrays in post-order.

A node comes right after its last child, so its subtree is the `sizes[node]` nodes that end with it.
For `1+2` and the rule `sum: left=NUMBER "+" right=NUMBER`:

    node   kind     field   size   start   end
    0      NUMBER   left    1      0       1
    1      "+"              1      1       2
    2      NUMBER   right   1      2       3
    3      sum              4      0       3

The subtree before that of `node` ends at `node - sizes[node]`, which is how siblings are visited.
"""

from __future__ import annotations

from array import array
from typing import NamedTuple

from lrkit.tables.shapes import UNLABELLED

_NO_KIND = array("H", [0])
_NO_FIELD = array("H", [UNLABELLED])
_LEAF_SIZE = array("i", [1])
_NO_OFFSET = array("i", [0])


class NodeColumns(NamedTuple):
    """The columns, which all have the same length.

    Attributes:
        kinds: For each node, an index into `TreeShapes.kinds`. Tokens have the lowest kinds, and
            the kind of error nodes is the next, so it equals the count of terminals.
        fields: For each node, its label within its parent, as an index into `TreeShapes.fields`.
        sizes: For each node, the count of nodes in its subtree, itself included.
        starts: For each node, the offset of its first character.
        ends: For each node, the offset just past its last.
    """

    kinds: array[int]
    fields: array[int]
    sizes: array[int]
    starts: array[int]
    ends: array[int]


def blank_columns(count: int) -> NodeColumns:
    """Room for that many nodes. Each begins as a leaf with no label."""
    return NodeColumns(
        _NO_KIND * count,
        _NO_FIELD * count,
        _LEAF_SIZE * count,
        _NO_OFFSET * count,
        _NO_OFFSET * count,
    )
