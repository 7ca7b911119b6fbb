"""Renderers. Each is a plugin in `treekit.renderers`: it takes a node and `Options`, and yields text."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from attrs import frozen

from treekit._copied import plugins
from treekit.core.tree_kernel import Node


@frozen
class Options:
    depth: int | None  # nodes further down are left out
    colour: bool


def pieces(node: Node, format: str, depth: int | None, colour: bool) -> Iterable[str]:
    if depth is not None and depth < 0:
        raise ValueError(f"the depth must be 0 or more, not {depth}")
    found = plugins.load("treekit.renderers", format)(node, Options(depth, colour))
    if not isinstance(found, Iterable):
        raise plugins.broken("treekit.renderers", format, "it yielded no text")
    return found


def descend(top: Node, limit: int | None) -> Iterator[tuple[Node, int, bool]]:
    """Each node in pre-order, with its depth and whether the limit cuts off its children."""
    walk = top.walk()
    for node in walk:
        if walk.depth == limit:
            walk.skip()
            yield node, walk.depth, bool(node.children)
        else:
            yield node, walk.depth, False
