"""The listing that compiler courses ask for: tokens as read, and `<Rule>` as each one ends."""

from __future__ import annotations

from collections.abc import Iterator

from treekit._copied.source import escape
from treekit.core.tree_kernel import Node
from treekit.render import Options


def render(top: Node, options: Options) -> Iterator[str]:
    walk = top.walk(
        "post", None if options.depth is None else lambda _: walk.depth == options.depth
    )
    for node in walk:
        if not node.is_token:
            yield f"<{escape(node.kind)}>\n"
        elif node.is_missing:
            yield f"{escape(node.kind)} (missing)\n"
        else:
            yield escape(f"{node.kind} {node.text}") + "\n"
