"""Draws a tree as an SVG picture, by passing its DOT form to Graphviz."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, takewhile

from treekit.core.tree_kernel import Node
from treekit.render import Options
from treekit.render.dot import to_dot
from treekit.render.graphviz import to_svg

# If the user gives no depth, the picture is filled level by level until it meets one of these limits.
MAX_NODES = 2000
MAX_DEPTH = 100


def render(root: Node, options: Options) -> Iterator[str]:
    included = None
    if options.depth is None:
        walk = root.walk("level")
        shallow = takewhile(lambda _: walk.depth <= MAX_DEPTH, walk)
        included = {node.index for node in islice(shallow, MAX_NODES)}
    yield to_svg("".join(to_dot(root, options, included)))
