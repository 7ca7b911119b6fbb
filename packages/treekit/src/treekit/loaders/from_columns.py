"""Makes a tree from the columns that a parser filled."""

from __future__ import annotations

from typing import Any

from treekit.core.schema import Vocabulary
from treekit.core.store_kernel import Store
from treekit.core.tree_kernel import Tree


def from_columns(parsed: Any) -> Tree:
    """The plugin `tree` in `lrkit.builders`. It takes what `lrkit.protocols.Columns` describes."""
    vocabulary = Vocabulary(
        kinds=tuple(parsed.kind_names),
        token_kinds=parsed.token_kinds,
        fields=tuple(parsed.field_names),
        schema=tuple(parsed.schema),
        unions=parsed.unions,
        literals=frozenset(parsed.literals),
    )
    columns = (parsed.kinds, parsed.fields, parsed.sizes, parsed.starts, parsed.ends)
    notes = frozenset(parsed.missing), tuple(parsed.comments), tuple(parsed.errors)
    return Tree(Store(parsed.text, parsed.name, vocabulary, columns, *notes))
