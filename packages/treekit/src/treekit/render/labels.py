"""How a token is written in the formats that people read: `text`, `sexp` and `dot`."""

from __future__ import annotations

from treekit._copied.source import escape
from treekit.core.schema import without_quotes
from treekit.core.tree_kernel import Node


def string_literal(text: str) -> str:
    """The whole text in double quotes, with escapes as in a string literal."""
    return '"' + escape(text.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def token_name_and_text(node: Node) -> tuple[str, str]:
    """The name and the text to show for a token, such as `NUMBER` and `"1"`.

    A literal has an empty name. A missing token has the name MISSING, and its kind as its text.
    """
    kind = node.kind if node.is_named else without_quotes(node.kind)
    text = node.text
    if text in (kind, node.kind) and not node.is_named:
        return "", string_literal(text)
    if not text and node.is_missing:
        return "MISSING", escape(kind) if node.is_named else string_literal(kind)
    return escape(kind), string_literal(text)
