"""The columns of a finished parse: kinds, fields, sizes, starts and ends, in post-order."""

from __future__ import annotations

from array import array

from lrkit.output.error_nodes_kernel import Repaired, drop_hidden, graft
from lrkit.output.tree_kernel import shape
from lrkit.runtime.session import Session
from lrkit.tables.shapes import SPLICE, UNLABELLED


def make_columns(
    session: Session, starts: array[int], ends: array[int]
) -> tuple[tuple[array[int], ...], list[int]]:
    """The columns, given those of the tokens, and the nodes that recovery inserted."""
    tables, driver = session.tables, session.driver
    table, shapes, depth = tables.parse_table, tables.shapes, len(driver.stack_array)
    if min(len(starts), len(ends)) < driver.position:
        raise ValueError("the lexer gave fewer spans than tokens")
    missing: list[int] = []
    if session.repaired:
        clean = Repaired(table, driver.log_array, driver.logged, starts, ends)
        columns, count = shape(
            table, shapes, clean.log, clean.logged, depth, clean.starts, clean.ends
        )
        recovery = tables.error_token
        columns, count, missing = graft(columns, count, clean, table.terminal_count, recovery)
    else:
        columns, count = shape(table, shapes, driver.log_array, driver.logged, depth, starts, ends)
    if shapes.has_hidden_fields:
        count = drop_hidden(columns, count, missing)
    for column in columns:
        del column[count:]
    spliced = shapes.production_shapes[session.start] == SPLICE
    if spliced or not count or columns[2][-1] < count:
        _add_root(
            columns, shapes.production_kinds[session.start], table.terminal_count, adopt=not spliced
        )
    return columns, missing


def _add_root(columns: tuple[array[int], ...], kind: int, error_kind: int, adopt: bool) -> None:
    """Puts several subtrees under one root. With `adopt`, a rule's node takes in the errors."""
    kinds, _, sizes, starts, ends = columns
    tops = [len(kinds) - 1] if kinds else []
    while tops and tops[-1] >= sizes[tops[-1]]:
        tops.append(tops[-1] - sizes[tops[-1]])
    solid = [node for node in tops if starts[node] < ends[node]] or tops
    start, end = (starts[solid[-1]], max(ends[node] for node in tops)) if tops else (0, 0)
    for node in tops:
        if adopt and kinds[node] > error_kind:
            kind = kinds[node]
            for column in columns:
                del column[node]
            break
    for column, value in zip(columns, (kind, UNLABELLED, len(kinds) + 1, start, end), strict=True):
        column.append(value)
