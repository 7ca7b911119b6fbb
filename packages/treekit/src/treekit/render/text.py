"""Writes a tree for a terminal, with one node on each line. Lines called guides join them:

Add
├─ left: NUMBER "1"
├─ "+"
└─ right: NUMBER "2"
"""

from __future__ import annotations

from collections.abc import Iterator

from treekit._copied.source import escape
from treekit.core.tree_kernel import Node
from treekit.render import Options, walk_to_depth
from treekit.render.labels import token_name_and_text

# After each run of this many levels, the lines start at the margin again, behind a count such as
# `[+32]`. Otherwise the output would grow with the square of the tree's depth.
LEVELS_PER_FOLD = 32

# The ANSI codes of the colours.
_GUIDE_COLOUR = "2"  # dim
_LABEL_COLOUR = "33"  # yellow
_NODE_COLOUR = "1;34"  # bold blue
_TOKEN_COLOUR = "36"  # cyan
_TEXT_COLOUR = "32"  # green
_ERROR_COLOUR = "1;31"  # bold red


def render(root: Node, options: Options) -> Iterator[str]:
    def paint(code: str, text: str) -> str:
        return f"\x1b[{code}m{text}\x1b[0m" if options.colour and text else text

    # For each ancestor of the current node: its index, and the guides that start its children's lines.
    ancestors: list[tuple[int, str]] = []
    for node, depth, is_cut in walk_to_depth(root, options.depth):
        del ancestors[depth:]
        prefix = child_guides = ""
        if ancestors:
            parent, guides = ancestors[-1]
            is_last = node.index == parent - 1  # In post-order, a parent follows its last child.
            prefix = paint(_GUIDE_COLOUR, guides + ("└─ " if is_last else "├─ "))
            if field := node.field:
                prefix += paint(_LABEL_COLOUR, escape(field)) + ": "
            if depth % LEVELS_PER_FOLD:
                child_guides = guides + ("   " if is_last else "│  ")
            else:
                child_guides = f"[+{depth}] "
        if node.is_token:
            name, text = token_name_and_text(node)
            show_as_error = options.colour and (node.is_missing or node.is_error)
            name = paint(_ERROR_COLOUR if show_as_error else _TOKEN_COLOUR, name)
            text = paint(_TEXT_COLOUR, text)
            yield f"{prefix}{name} {text}\n" if name else f"{prefix}{text}\n"
        else:
            ancestors.append((node.index, child_guides))
            kind = paint(_ERROR_COLOUR if node.is_error else _NODE_COLOUR, escape(node.kind))
            yield f"{prefix}{kind} …\n" if is_cut else f"{prefix}{kind}\n"
