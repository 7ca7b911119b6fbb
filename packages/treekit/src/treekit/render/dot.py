"""The tree for Graphviz: rules as rounded boxes, and tokens set apart in green."""

from __future__ import annotations

from collections.abc import Iterator

from treekit._copied.source import escape
from treekit.core.tree_kernel import Node
from treekit.render import Options, descend
from treekit.render.labels import token_words

MAX_LABEL = 60

_TOKEN = ', style=filled, fillcolor="#dafbe1"'
_FAULT = ', style="filled,dashed", fillcolor="#ffebe9", color="#cf222e"'


def render(top: Node, options: Options) -> Iterator[str]:
    return draw(top, options, None)


def draw(top: Node, options: Options, chosen: set[int] | None) -> Iterator[str]:
    """With `chosen`, only the nodes of those indexes; the others' parents end in an ellipsis."""
    yield "digraph tree {\n  graph [ordering=out, nodesep=0.15, ranksep=0.35];\n"
    yield '  node [shape=box, style="rounded,filled", fillcolor="#ddf4ff", height=0.3, width=0.3,'
    yield " fontname=Courier, fontsize=11];\n"
    yield '  edge [arrowhead=none, color="#8c959f", fontcolor="#7d4e00",'
    yield " fontname=Courier, fontsize=9];\n"
    ancestors: list[int] = []
    for node, depth, cut in descend(top, options.depth):
        if chosen is not None and node.index not in chosen:
            continue
        cut = cut or (chosen is not None and any(c.index not in chosen for c in node.children))
        if node.is_token:
            label = "\\n".join(_text(word) for word in token_words(node) if word)
        else:
            label = _text(escape(node.kind)) + " …" * cut
        style = _FAULT if node.is_error or node.is_missing else _TOKEN * node.is_token
        yield f'  n{node.index} [label="{label}"{style}];\n'
        del ancestors[depth:]
        if ancestors:
            field = f' [label=" {_text(escape(node.field))} "]' if node.field else ""
            yield f"  n{ancestors[-1]} -> n{node.index}{field};\n"
        ancestors.append(node.index)
    yield "}\n"


def _text(text: str) -> str:
    """Graphviz reads backslashes and character entities even in a plain string."""
    text = text if len(text) <= MAX_LABEL else text[:MAX_LABEL] + "…"
    return text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
