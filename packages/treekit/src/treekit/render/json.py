"""Writes a tree as JSON. docs/trees.md describes the format.

The output is the root node. It also has a header: the source, the schema and all else that is
needed to load the tree again. The text is put together here because `json.dumps` would recurse.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from json.encoder import encode_basestring_ascii as json_string
from typing import Any

from treekit.core.tree_kernel import Node, store_of
from treekit.render import Options, walk_to_depth

FORMAT_VERSION = 1


def render(root: Node, options: Options) -> Iterator[str]:
    open_count = 0  # The count of nodes whose list of children is not closed yet.
    previous_depth = -1
    for node, depth, is_cut in walk_to_depth(root, options.depth):
        # Close the nodes that have ended. A comma follows, unless this node is a first child.
        prefix = "]}" * (open_count - depth) + (", " if depth <= previous_depth else "")
        open_count = previous_depth = depth
        kind = json_string(node.kind)
        head = f'{prefix}{{"kind": {kind}, "start": {node.start}, "end": {node.end}'
        if not depth:
            head += ", " + json.dumps(_header(root))[1:-1]  # The slice takes off the braces.
        elif field := node.field:
            head += f', "field": {json_string(field)}'
        if not node.is_token:
            if node.is_error and store_of(node).is_skipped(node.index):
                head += ', "skipped": true'
            open_count += 1
            yield head + (', "cut": true, "children": [' if is_cut else ', "children": [')
        elif node.is_missing:
            yield head + ', "missing": true, "text": ""}'
        else:
            yield f'{head}, "text": {json_string(node.text)}}}'
    yield "]}" * open_count + "\n"


def _header(root: Node) -> dict[str, Any]:
    """The keys that only the root has."""
    store = store_of(root)
    header = {
        "version": FORMAT_VERSION,
        "file": store.name,
        "source": store.text,
        "comments": store.comments,
        "errors": [error if isinstance(error, dict) else error.to_dict() for error in store.errors],
        "grammar": store.schema.describe() | {"complete": store.schema.complete},
    }
    return header | {"places": store.places} if store.places else header
