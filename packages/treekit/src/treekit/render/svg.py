"""The tree as a picture, through Graphviz."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, takewhile

from treekit.core.tree_kernel import Node
from treekit.render import Options
from treekit.render.dot import draw
from treekit.render.graphviz import to_svg

# Without a depth from the user, a picture holds the top of the tree, as far as these allow.
MAX_NODES = 2000
MAX_DEPTH = 100


def render(top: Node, options: Options) -> Iterator[str]:
    chosen = None
    if options.depth is None:
        walk = top.walk("level")
        shallow = takewhile(lambda _: walk.depth <= MAX_DEPTH, walk)
        chosen = {node.index for node in islice(shallow, MAX_NODES)}
    yield to_svg("".join(draw(top, options, chosen)))
