"""Writes a tree as an S-expression on one line: `(Add left: (NUMBER "1") "+" right: (NUMBER "2"))`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache

from treekit.core.tree_kernel import Node
from treekit.render import Options, walk_to_depth
from treekit.render.labels import string_literal, token_name_and_text


@lru_cache(maxsize=4096)
def _atom(name: str) -> str:
    """A kind or a label, in quotes if it would not read as one atom without them."""
    return (
        name
        if re.fullmatch(r"""[^\s()";]+""", name) and name.isprintable()
        else string_literal(name)
    )


def render(root: Node, options: Options) -> Iterator[str]:
    open_count = 0  # The count of nodes whose closing bracket is still to come.
    for node, depth, is_cut in walk_to_depth(root, options.depth):
        prefix = ""
        if depth:
            field = node.field
            prefix = ")" * (open_count - depth) + (f" {_atom(field)}: " if field else " ")
        open_count = depth
        if node.is_token:
            name, text = token_name_and_text(node)
            yield f"{prefix}({_atom(name)} {text})" if name else prefix + text
        else:
            open_count += 1
            yield f"{prefix}({_atom(node.kind)}{' …' if is_cut else ''}"
    yield ")" * open_count + "\n"
