"""How the renderers for people spell a kind and a token's text."""

from __future__ import annotations

from treekit._copied.source import escape
from treekit.core.tree_kernel import Node


def quoted(text: str) -> str:
    return '"' + escape(text.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def token_words(node: Node) -> tuple[str, str]:
    """A token's name and its text. An unnamed literal has only the text."""
    kind, text = node.kind, node.text
    if text == kind and not node.is_named:
        return "", quoted(text)
    if not text and node.is_missing:
        return "MISSING", escape(kind) if node.is_named else quoted(kind)
    return escape(kind), quoted(text)
