"""How a tree shows itself in Jupyter: as a picture if it is small, else as the top of its text."""

from __future__ import annotations

from html import escape
from itertools import islice

from treekit._copied.plugins import PluginError
from treekit.core.tree_kernel import Node
from treekit.render import pieces

MAX_DRAWN = 120
MAX_LINES = 300
_NO_MATHS = "tex2jax_ignore mathjax_ignore"  # or what lies between two $ would be typeset


def to_html(node: Node) -> str:
    if len(list(islice(node.walk(), MAX_DRAWN + 1))) <= MAX_DRAWN:
        try:
            svg = node.render("svg")
        except (PluginError, OSError):
            pass  # no Graphviz, and text will do
        else:
            return f'<div class="{_NO_MATHS}">{svg[svg.index("<svg") :]}</div>'
    lines = list(islice(pieces(node, "text", None, False), MAX_LINES + 1))
    shown = "".join(lines[:MAX_LINES]) + "…" * (len(lines) > MAX_LINES)
    return f'<pre class="{_NO_MATHS}">{escape(shown)}</pre>'
