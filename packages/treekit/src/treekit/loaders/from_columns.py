"""Makes a tree from the columns that a parser filled."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from treekit._copied.packed_columns import pack
from treekit.core.schema import PlainField, RuleUnion, Schema
from treekit.core.tree_kernel import Tree
from treekit.loaders.factory_kernel import TreeFactory


def from_columns(parsed: Any) -> Tree:
    """The plugin `tree` in `lrkit.builders`. It takes what `lrkit.protocols.Columns` describes."""
    make_tree = for_grammar(
        kind_names=parsed.kind_names,
        token_kinds=parsed.token_kinds,
        literals=parsed.literals,
        field_names=parsed.field_names,
        schema=parsed.schema,
        unions=parsed.unions,
    )
    return make_tree(
        parsed.text,
        parsed.name,
        pack((parsed.kinds, parsed.fields, parsed.sizes, parsed.starts, parsed.ends)),
        len(parsed.kinds),
        tuple(parsed.missing),
        tuple(parsed.comments),
        tuple(parsed.errors),
        None,
    )


def for_grammar(
    *,
    kind_names: Sequence[str],
    token_kinds: int,
    literals: Sequence[str],
    field_names: Sequence[str | None],
    schema: Sequence[tuple[PlainField, ...]],
    unions: Mapping[str, RuleUnion],
) -> Callable[..., Tree]:
    """Takes the part of the columns that a grammar fixes, and gives `TreeFactory.make_tree`.

    This is lrkit's private way in. It is called once for a parser, and its result for each parse.
    """
    tree_schema = Schema(
        kinds=tuple(kind_names),
        token_kind_count=token_kinds,
        field_names=tuple(field_names),
        plain_fields=tuple(schema),
        unions=unions,
        literals=frozenset(literals),
    )
    return TreeFactory(tree_schema).make_tree


# lrkit may not import treekit, so it finds the function on the plugin.
from_columns.for_grammar = for_grammar  # type: ignore[attr-defined]
