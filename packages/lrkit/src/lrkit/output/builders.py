"""Hands the nodes of a finished parse to the plugin that builds trees."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from lrkit._copied import plugins
from lrkit._copied.packed_columns import unpack
from lrkit.protocols import Columns
from lrkit.tables.parser_tables import ParserTables


def tree_builder(tables: ParserTables) -> Callable[..., Any]:
    """A function that makes the trees of one grammar.

    It takes the text, its name, the packed columns, the count of nodes, the missing nodes, the
    comments, the errors, a voucher, the `places` of the document, and whether the columns need
    checks. treekit's plugin has a private method that makes such a function. Any other plugin gets a
    `Columns` each time.
    """
    plugin = plugins.load("lrkit.builders", "tree")
    shapes = tables.shapes
    constants: dict[str, Any] = {
        "kind_names": shapes.kinds,
        "token_kinds": tables.parse_table.terminal_count,
        "literals": tables.literals,
        "field_names": shapes.fields,
        "schema": shapes.schema,
        "unions": shapes.unions,
    }
    # A function that wraps treekit's may have copied its attributes, and must not be passed over.
    if hasattr(plugin, "for_grammar") and not hasattr(plugin, "__wrapped__"):
        fast_builder: Callable[..., Any] = plugin.for_grammar(**constants)
        return fast_builder

    def build(text: str, name: str, *parts: Any) -> Any:
        packed, count, missing, comments, errors, *_ = parts
        kinds, fields, sizes, starts, ends = unpack(packed, count)
        return plugin(
            Columns(
                text=text,
                name=name,
                kinds=kinds,
                fields=fields,
                sizes=sizes,
                starts=starts,
                ends=ends,
                missing=list(missing),
                comments=comments,
                errors=errors,
                **constants,
            )
        )

    return build
