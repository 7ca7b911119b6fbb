"""What each production adds to the tree: a node of some kind or none, and labels for its children.

For `?expr: left=expr "+" right=expr -> Add | NUMBER ;`, the first production makes a NODE of the
kind `Add`, and labels positions 0 and 2 with the fields `left` and `right`. The second is a
PASS_THROUGH: the NUMBER token itself stands for the `expr`.
"""

from __future__ import annotations

from array import array

from attrs import frozen

# The shapes of a production.
NODE = 0  # It makes a node.
SPLICE = 1  # It makes no node, so its children go to its parent. `_rule` asks for this.
COLLAPSE = 2  # It makes a node, unless that would have one child. `?rule` asks for this.
PASS_THROUGH = 3  # Its one symbol stands for it unchanged, so there is no work to do.

# The field numbers that name no field. An enclosing rule's label replaces only UNLABELLED.
UNLABELLED = 0
# A child that its parent's fields pass over: an error node of the tokens that recovery skipped, or
# an unnamed literal in a list, such as the commas of `items=(x ("," x)*)`.
SKIPPED = 1
HIDDEN = 2  # A child with the label `_`, which is dropped from the tree.
FIRST_FIELD = 3

ERROR_KIND = "$error"
MAX_NAMES = 65_535  # A tree stores each kind and each field in two bytes.

# A field's name, whether it is a list, whether it may be absent, and the symbols that it may hold.
# It is a plain tuple because `Parser.schema` and `protocols.Columns` hand it out as plain data.
Field = tuple[str, bool, bool, tuple[str, ...]]


@frozen(eq=False, repr=False)
class TreeShapes:
    """The kinds of node, their fields, and how productions make them.

    Attributes:
        kinds: The name of each kind: the terminals, then the error node, then the other nodes.
        fields: The name of each field. Those below FIRST_FIELD have none.
        schema: For each kind, its fields.
        unions: For each rule, the kinds of node that it makes, and the symbols that may stand in
            its place where it makes none.
        has_hidden_fields: Whether any production has the label `_`.
        production_shapes: For each production, one of the shapes above.
        production_kinds: For each production, the kind of node that it makes.
        label_offsets: The labels of production `p` are at `label_offsets[p]` up to
            `label_offsets[p + 1]` in the next two arrays.
        label_positions: For each label, the position of its symbol in the right side.
        label_fields: For each label, the number of its field.
    """

    kinds: tuple[str, ...]
    fields: tuple[str | None, ...]
    schema: tuple[tuple[Field, ...], ...]
    unions: dict[str, tuple[tuple[str, ...], tuple[str, ...]]]
    has_hidden_fields: bool
    production_shapes: array[int]
    production_kinds: array[int]
    label_offsets: array[int]
    label_positions: array[int]
    label_fields: array[int]
