"""The tree for a terminal: a node a line, joined by guides."""

from __future__ import annotations

from collections.abc import Iterator

from treekit._copied.source import escape
from treekit.core.tree_kernel import Node
from treekit.render import Options, descend
from treekit.render.labels import token_words

# Deeper lines start at the margin again, behind a count of the levels left out, so that the output
# grows with the tree and not with its square.
FOLD = 32


def render(top: Node, options: Options) -> Iterator[str]:
    def paint(code: str, text: str) -> str:
        return f"\x1b[{code}m{text}\x1b[0m" if options.colour and text else text

    # For each open ancestor: its index, and the guides that lead up to its children.
    ancestors: list[tuple[int, str]] = []
    for node, depth, cut in descend(top, options.depth):
        del ancestors[depth:]
        lead = below = ""
        if ancestors:
            parent, guides = ancestors[-1]
            last = node.index == parent - 1
            field = node.field
            lead = paint("2", guides + ("└─ " if last else "├─ "))
            lead += paint("33", escape(field)) + ": " if field else ""
            below = guides + ("   " if last else "│  ") if depth % FOLD else f"[+{depth}] "
        if node.is_token:
            name, text = token_words(node)
            faulty = options.colour and (node.is_missing or node.is_error)
            name, text = paint("1;31" if faulty else "36", name), paint("32", text)
            yield f"{lead}{name} {text}\n" if name else f"{lead}{text}\n"
        else:
            ancestors.append((node.index, below))
            kind = paint("1;31" if node.is_error else "1;34", escape(node.kind))
            yield f"{lead}{kind} …\n" if cut else f"{lead}{kind}\n"
