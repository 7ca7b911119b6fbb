"""Renderers, which turn a tree into text.

Each format is a plugin in the group `treekit.renderers`: a function that takes a node and
`Options`, and yields pieces of text. The built-in ones are `text`, `sexp`, `json`, `postorder`,
`dot` and `svg`. `labels` spells tokens for them, `graphviz` runs Graphviz, and `notebook` chooses
what Jupyter shows.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from attrs import frozen

from treekit._copied import arguments, plugins
from treekit.core.tree_kernel import Node

_PLUGIN_GROUP = "treekit.renderers"


@frozen
class Options:
    """What the user asked of a renderer.

    Attributes:
        depth: Nodes more than this many levels below the root are left out. None means no limit.
        colour: Whether the output may have a terminal's colour codes.
    """

    depth: int | None
    colour: bool


def render_pieces(node: Node, format: str, depth: int | None, colour: bool) -> Iterable[str]:
    """Calls the renderer of a format, and returns the pieces of its output."""
    format = arguments.text(format, "format")
    depth = None if depth is None else arguments.integer(depth, "depth")
    if depth is not None and depth < 0:
        raise ValueError(f"the depth must be 0 or more, not {depth}")
    renderer = plugins.load(_PLUGIN_GROUP, format)
    pieces = renderer(node, Options(depth, colour))
    if not isinstance(pieces, Iterable):
        raise plugins.broken_plugin_error(_PLUGIN_GROUP, format, "it yielded no text")
    return pieces


def walk_to_depth(root: Node, max_depth: int | None) -> Iterator[tuple[Node, int, bool]]:
    """`(node, depth, is_cut)` in pre-order. A node is cut if the limit leaves out its children."""
    walk = root.walk()
    for node in walk:
        if walk.depth == max_depth:
            walk.skip()
            yield node, walk.depth, bool(node.children)
        else:
            yield node, walk.depth, False
