"""How a tree shows itself in Jupyter: as a picture if it is small, else as its first lines of text."""

from __future__ import annotations

from html import escape
from itertools import islice

from treekit._copied.plugins import PluginError
from treekit.core.tree_kernel import Node
from treekit.render import render_pieces

MAX_DRAWN = 120  # The most nodes that are shown as a picture.
MAX_LINES = 300  # The most lines that are shown as text.
# Without these CSS classes, Jupyter would typeset the text between two $ signs as a formula.
_NO_MATHS = "tex2jax_ignore mathjax_ignore"


def to_html(node: Node) -> str:
    if len(list(islice(node.walk(), MAX_DRAWN + 1))) <= MAX_DRAWN:
        try:
            svg = node.render("svg")
        except (PluginError, OSError):
            pass  # Graphviz is missing or has failed, so the text is shown.
        else:
            return f'<div class="{_NO_MATHS}">{svg[svg.index("<svg") :]}</div>'
    lines = list(islice(render_pieces(node, "text", None, False), MAX_LINES + 1))
    shown = "".join(lines[:MAX_LINES])
    if len(lines) > MAX_LINES:
        shown += "…"
    return f'<pre class="{_NO_MATHS}">{escape(shown)}</pre>'
