"""Runs the passes that turn the log of a finished parse into the nodes of one tree."""

from __future__ import annotations

from array import array

from lrkit.output.node_columns import NodeColumns
from lrkit.output.tree_kernel import build_nodes, drop_hidden
from lrkit.runtime.session import Session
from lrkit.tables.shapes import SPLICE, UNLABELLED


def make_columns(
    session: Session, token_starts: array[int], token_ends: array[int]
) -> tuple[NodeColumns, list[int]]:
    """Returns the nodes, with the root last, and the indexes of those that recovery inserted."""
    driver = session.driver
    table = session.tables.parse_table
    shapes = session.tables.shapes
    max_depth = len(driver.stack_array)
    error_kind = table.terminal_count
    if min(len(token_starts), len(token_ends)) < driver.position:
        raise ValueError("the lexer gave fewer spans than tokens")

    missing: list[int] = []
    if session.has_repairs:
        # Valid input never needs this kernel, so start-up does not pay for it.
        from lrkit.output.error_nodes_kernel import CleanLog, add_error_nodes

        clean = CleanLog(table, driver.log_array, driver.log_length, token_starts, token_ends)
        columns, count = build_nodes(
            table, shapes, clean.log, clean.log_length, max_depth, clean.starts, clean.ends
        )
        columns, count, missing = add_error_nodes(
            columns, count, clean, error_kind, session.tables.error_token
        )
    else:
        columns, count = build_nodes(
            table, shapes, driver.log_array, driver.log_length, max_depth, token_starts, token_ends
        )
    if shapes.has_hidden_fields:
        count = drop_hidden(columns, count, missing)
    for column in columns:
        del column[count:]

    # The nodes are not yet one tree if the start rule made no node, or error nodes lie beside it.
    is_spliced = shapes.production_shapes[session.start] == SPLICE
    if is_spliced or not count or columns.sizes[-1] < count:
        kind = shapes.production_kinds[session.start]
        _add_root(columns, kind, error_kind, reuse_node=not is_spliced)
    return columns, missing


def _add_root(columns: NodeColumns, kind: int, error_kind: int, reuse_node: bool) -> None:
    """Puts all the subtrees under one new root of that kind.

    With `reuse_node`, a rule's node at the top level becomes the root instead, if there is one. The
    error nodes beside it then join its children.
    """
    kinds, _, sizes, starts, ends = columns
    roots = []  # The roots of the subtrees, from right to left.
    node = len(kinds) - 1
    while node >= 0:
        roots.append(node)
        node -= sizes[node]

    start = end = 0
    if roots:
        non_empty = [node for node in roots if starts[node] < ends[node]] or roots
        start = starts[non_empty[-1]]
        end = max(ends[node] for node in roots)
    for node in roots:
        if reuse_node and kinds[node] > error_kind:
            kind = kinds[node]
            for column in columns:
                del column[node]
            break
    size = len(kinds) + 1
    for column, value in zip(columns, (kind, UNLABELLED, size, start, end), strict=True):
        column.append(value)
