"""Writes the listing that compiler courses ask for: each token, and `<Kind>` as each node ends."""

from __future__ import annotations

from collections.abc import Iterator

from treekit._copied.source import escape
from treekit.core.tree_kernel import Node
from treekit.render import Options


def render(root: Node, options: Options) -> Iterator[str]:
    def is_at_limit(_: Node) -> bool:
        return walk.depth == options.depth

    walk = root.walk("post", skip=None if options.depth is None else is_at_limit)
    for node in walk:
        if not node.is_token:
            yield f"<{escape(node.kind)}>\n"
        elif node.is_missing:
            yield f"{escape(node.kind)} (missing)\n"
        else:
            yield escape(f"{node.kind} {node.text}") + "\n"
