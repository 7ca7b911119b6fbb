"""Turns the driver's log into the nodes of a tree (see `node_columns.py`).

An LR parser finishes nodes in post-order, so one pass over the log can append them: a shift adds a
token, and a reduction adds a parent for the subtrees before it, if its production makes a node.

The pass follows the parser's stack. Each symbol on it stands for a *run* of adjacent subtrees:
usually one, but any number for a spliced rule. Runs lie end to end, so the stack need only say
where each one starts.

A production's *shape* (see `tables/shapes.py`) says what its reduction does. NODE makes a node.
SPLICE leaves its children for its parent. COLLAPSE makes a node unless there is just one child, and
PASS_THROUGH has nothing to do. A node's field is UNLABELLED, which is 0, until a label is given to
it. The label `_` gives the field HIDDEN.

A log entry is a production's number for a reduction, and otherwise the negative number
`~(symbol << 2 | operation)`: see `runtime/log.py`.

This module is compiled with the types in tree_kernel.pxd, or else runs as plain Python.
"""

from __future__ import annotations

from array import array

from lrkit.output.node_columns import NodeColumns, blank_columns
from lrkit.tables import shapes as shape_constants
from lrkit.tables.parse_table import ParseTable
from lrkit.tables.shapes import TreeShapes

# The .pxd file makes these copies C integers.
NODE = shape_constants.NODE
SPLICE = shape_constants.SPLICE
COLLAPSE = shape_constants.COLLAPSE
PASS_THROUGH = shape_constants.PASS_THROUGH
UNLABELLED = shape_constants.UNLABELLED
HIDDEN = shape_constants.HIDDEN

LONG_RUN = 64  # In a SPLICE, a run that is longer than this is labelled by `_label_long_run`.


def build_nodes(
    table: ParseTable,
    shapes: TreeShapes,
    log: array[int],
    log_length: int,
    max_depth: int,
    token_starts: array[int],
    token_ends: array[int],
) -> tuple[NodeColumns, int]:
    """Returns the columns, which may have room to spare, and the count of nodes in them.

    Each entry of the log must be a reduction, or push the next token of `token_starts`. The
    parser's stack must never have been deeper than `max_depth`.
    """
    right_lengths = table.right_lengths
    terminal_count = table.terminal_count
    production_shapes = shapes.production_shapes
    production_kinds = shapes.production_kinds
    label_offsets = shapes.label_offsets
    label_positions = shapes.label_positions
    label_fields = shapes.label_fields

    columns = blank_columns(log_length)  # No entry adds more than one node.
    # In plain Python, a view is quicker to write to than its array.
    kinds, fields, sizes, starts, ends = [memoryview(column) for column in columns]
    # The run of symbol `i` of the stack is the nodes from `run_starts[i]` up to `run_starts[i + 1]`.
    run_starts = memoryview(array("i", [0]) * (max_depth + 1))
    labelled_runs: dict[int, int] = {}
    depth = 0  # The count of symbols on the stack.
    count = 0  # The count of nodes, which is the index of the next one.
    token = 0  # The index of the next token.
    end = 0  # The end of the latest token.
    for entry in log[:log_length]:
        if entry < 0:
            kinds[count] = ~entry >> 2
            starts[count] = token_starts[token]
            ends[count] = end = token_ends[token]
            token += 1
            count += 1
            depth += 1
            run_starts[depth] = count
            continue
        # The entry is the number of a production.
        shape = production_shapes[entry]
        if shape == PASS_THROUGH:
            continue
        depth -= right_lengths[entry]
        # Each label goes to those subtrees of its symbol's run that have none yet.
        label = label_offsets[entry + 1]
        first_label = label_offsets[entry]
        while label > first_label:
            label -= 1
            run = depth + label_positions[label]
            first = run_starts[run]
            node = run_starts[run + 1] - 1
            if first == node:
                if not fields[node]:
                    fields[node] = label_fields[label]
            elif shape == SPLICE and node - first > LONG_RUN:
                _label_long_run(fields, sizes, first, node, label_fields[label], labelled_runs)
            else:
                while node >= first:
                    if not fields[node]:
                        fields[node] = label_fields[label]
                    node -= sizes[node]
        first = run_starts[depth]
        if shape == NODE or (shape == COLLAPSE and not _collapse(fields, sizes, first, count - 1)):
            kinds[count] = production_kinds[entry]
            sizes[count] = count - first + 1
            ends[count] = end
            # The node starts at its first token. Any nodes before that token are empty.
            while first < count and kinds[first] >= terminal_count:
                first += 1
            starts[count] = starts[first] if first < count else end
            count += 1
        depth += 1
        run_starts[depth] = count
    return columns, count


def _collapse(fields: memoryview, sizes: memoryview, first: int, node: int) -> bool:
    """Whether the run from `first` to `node` has exactly one subtree that is not hidden.

    If so, that subtree replaces its parent. Its label is cleared, so that it can take the label
    that is meant for the parent.
    """
    only_child = -1
    while node >= first:
        if fields[node] != HIDDEN:
            if only_child >= 0:
                return False
            only_child = node
        node -= sizes[node]
    if only_child >= 0:
        fields[only_child] = UNLABELLED
    return only_child >= 0


def _label_long_run(
    fields: memoryview,
    sizes: memoryview,
    first: int,
    last: int,
    field: int,
    labelled_runs: dict[int, int],
) -> None:
    """Labels the subtrees of a run, but jumps over the parts that it has labelled before.

    `labelled_runs` maps the last node of each such part to its first. Without it, a rule such as
    `_a: x=_a b` would take quadratic time.
    """
    node = last
    while node >= first:
        if not fields[node]:
            fields[node] = field
        node = labelled_runs.pop(node) - 1 if node in labelled_runs else node - sizes[node]
    labelled_runs[last] = first


def drop_hidden(columns: NodeColumns, count: int, missing: list[int]) -> int:
    """Removes the subtrees with the label `_`, in place, and returns the new count of nodes.

    `missing` lists the nodes that recovery inserted. It is renumbered in place too.
    """
    kinds, fields, sizes, starts, ends = columns
    # Mark all the descendants of each hidden node as hidden.
    node = count - 1
    while node >= 0:
        first = node - sizes[node] + 1 if fields[node] == HIDDEN else node
        for descendant in range(first, node):
            fields[descendant] = HIDDEN
        node = first - 1
    # For a hidden node, this is the new index of the next node that stays.
    new_index = array("i", [0]) * (count + 1)
    kept = 0
    for node in range(count):
        new_index[node] = kept
        if fields[node] != HIDDEN:
            sizes[kept] = kept - new_index[node - sizes[node] + 1] + 1
            kinds[kept] = kinds[node]
            fields[kept] = fields[node]
            starts[kept] = starts[node]
            ends[kept] = ends[node]
            kept += 1
    new_index[count] = kept
    old_missing = missing[:]
    missing.clear()
    for node in old_missing:
        if new_index[node] < new_index[node + 1]:
            missing.append(new_index[node])
    return kept
