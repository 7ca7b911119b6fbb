"""Makes a tree from the columns that a parser filled. It runs on every parse, and copies no column."""

from __future__ import annotations

from typing import Any

from treekit.core.schema import Schema
from treekit.core.store_kernel import Store
from treekit.core.tree_kernel import Tree


def from_columns(parsed: Any) -> Tree:
    """The plugin `tree` in `lrkit.builders`. It takes what `lrkit.protocols.Columns` describes."""
    schema = Schema(
        kinds=tuple(parsed.kind_names),
        token_kind_count=parsed.token_kinds,
        field_names=tuple(parsed.field_names),
        plain_fields=tuple(parsed.schema),
        unions=parsed.unions,
        literals=frozenset(parsed.literals),
    )
    columns = (parsed.kinds, parsed.fields, parsed.sizes, parsed.starts, parsed.ends)
    missing = frozenset(parsed.missing)
    comments = tuple(parsed.comments)
    errors = tuple(parsed.errors)
    return Tree(Store(parsed.text, parsed.name, schema, columns, missing, comments, errors))
