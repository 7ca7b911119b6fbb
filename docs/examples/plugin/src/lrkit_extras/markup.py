"""A renderer that writes XML. It does not recurse, so no tree is too deep for it."""

import re
from collections.abc import Iterator
from xml.sax.saxutils import quoteattr

import treekit
from treekit.render import Options

NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def render(top: treekit.Node, options: Options) -> Iterator[str]:
    pending: list[tuple[treekit.Node | None, int]] = [(top, 0)]  # None stands for an end tag
    while pending:
        node, depth = pending.pop()
        margin = "  " * min(depth, 40)
        if node is None:
            yield f"{margin}</node>\n"
        elif node.is_token:
            yield f"{margin}<token kind={_quote(node.kind)} text={_quote(node.text)}/>\n"
        elif depth == options.depth:
            yield f"{margin}<node kind={_quote(node.kind)}/>\n"
        else:
            yield f"{margin}<node kind={_quote(node.kind)}>\n"
            pending.append((None, depth))
            pending += [(child, depth + 1) for child in reversed(node.children)]


def _quote(text: str) -> str:
    return quoteattr(NOT_IN_XML.sub("\ufffd", text))
