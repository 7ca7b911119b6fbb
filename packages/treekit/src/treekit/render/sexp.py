"""The tree as one S-expression, on one line."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache

from treekit.core.tree_kernel import Node
from treekit.render import Options, descend
from treekit.render.labels import quoted, token_words


@lru_cache(maxsize=4096)
def _atom(name: str) -> str:
    return name if re.fullmatch(r"""[^\s()";]+""", name) and name.isprintable() else quoted(name)


def render(top: Node, options: Options) -> Iterator[str]:
    unclosed = 0
    for node, depth, cut in descend(top, options.depth):
        lead = ""
        if depth:
            field = node.field
            lead = ")" * (unclosed - depth) + (f" {_atom(field)}: " if field else " ")
        unclosed = depth
        if node.is_token:
            name, text = token_words(node)
            yield f"{lead}({_atom(name)} {text})" if name else lead + text
        else:
            unclosed += 1
            yield f"{lead}({_atom(node.kind)}{' …' if cut else ''}"
    yield ")" * unclosed + "\n"
