"""Writes a tree in Graphviz's DOT language. Rules are blue, tokens green and errors red."""

from __future__ import annotations

from collections.abc import Iterator

from treekit._copied.source import escape
from treekit.core.tree_kernel import Node
from treekit.render import Options, walk_to_depth
from treekit.render.labels import token_name_and_text

MAX_LABEL = 60  # A longer line of a label is cut to this many characters.

_TOKEN_STYLE = ', style=filled, fillcolor="#dafbe1"'
_ERROR_STYLE = ', style="filled,dashed", fillcolor="#ffebe9", color="#cf222e"'


def render(root: Node, options: Options) -> Iterator[str]:
    return to_dot(root, options, None)


def to_dot(root: Node, options: Options, included: set[int] | None) -> Iterator[str]:
    """The graph of a subtree, or of only those nodes whose indexes are in `included`.

    The label of a node ends in an ellipsis if any of its children is left out.
    """
    yield "digraph tree {\n  graph [ordering=out, nodesep=0.15, ranksep=0.35];\n"
    yield '  node [shape=box, style="rounded,filled", fillcolor="#ddf4ff", height=0.3, width=0.3,'
    yield " fontname=Courier, fontsize=11];\n"
    yield '  edge [arrowhead=none, color="#8c959f", fontcolor="#7d4e00",'
    yield " fontname=Courier, fontsize=9];\n"
    ancestors: list[int] = []  # The indexes of the nodes from the root down to the parent.
    for node, depth, is_cut in walk_to_depth(root, options.depth):
        if included is not None:
            if node.index not in included:
                continue
            is_cut = is_cut or any(child.index not in included for child in node.children)
        if node.is_token:
            label = "\\n".join(_label_text(word) for word in token_name_and_text(node) if word)
            style = _TOKEN_STYLE
        else:
            label = _label_text(escape(node.kind)) + (" …" if is_cut else "")
            style = ""
        if node.is_error or node.is_missing:
            style = _ERROR_STYLE
        yield f'  n{node.index} [label="{label}"{style}];\n'
        del ancestors[depth:]
        if ancestors:
            field = f' [label=" {_label_text(escape(node.field))} "]' if node.field else ""
            yield f"  n{ancestors[-1]} -> n{node.index}{field};\n"
        ancestors.append(node.index)
    yield "}\n"


def _label_text(text: str) -> str:
    """Shortens and escapes a text. Graphviz reads backslashes and `&` even inside quotes."""
    text = text if len(text) <= MAX_LABEL else text[:MAX_LABEL] + "…"
    return text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
