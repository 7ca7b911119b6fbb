"""The tree as JSON: its root node, which also carries what is needed to load it back whole."""

from __future__ import annotations

import json
from collections.abc import Iterator
from json.encoder import encode_basestring_ascii as string
from typing import Any

from treekit.core.schema import SKIPPED
from treekit.core.tree_kernel import Node, store_of
from treekit.render import Options, descend

VERSION = 1


def render(top: Node, options: Options) -> Iterator[str]:
    unclosed, previous = 0, -1
    for node, depth, cut in descend(top, options.depth):
        lead = "]}" * (unclosed - depth) + (", " if depth <= previous else "")
        unclosed = previous = depth
        head = f'{lead}{{"kind": {string(node.kind)}, "start": {node.start}, "end": {node.end}'
        if not depth:
            head += ", " + json.dumps(_whole(top))[1:-1]
        elif field := node.field:
            head += f', "field": {string(field)}'
        if not node.is_token:
            if node.is_error and store_of(node).columns[1][node.index] == SKIPPED:
                head += ', "skipped": true'
            unclosed += 1
            yield head + (', "cut": true, "children": [' if cut else ', "children": [')
        elif node.is_missing:
            yield head + ', "missing": true, "text": ""}'
        else:
            yield f'{head}, "text": {string(node.text)}}}'
    yield "]}" * unclosed + "\n"


def _whole(top: Node) -> dict[str, Any]:
    store = store_of(top)
    return {
        "version": VERSION,
        "file": store.name,
        "source": store.text,
        "comments": store.comments,
        "errors": [error if isinstance(error, dict) else error.to_dict() for error in store.errors],
        "grammar": store.vocabulary.describe() | {"complete": store.vocabulary.complete},
    }
