"""Turns the driver's log into the columns of a tree, in post-order. Compiled if possible.

Each symbol on the parser's stack stands for a run of finished subtrees: one, or for a spliced rule
any number. So the stack need only say where each run begins.
"""

from __future__ import annotations

from array import array

from lrkit.tables import shapes as layout
from lrkit.tables.parse_table import ParseTable
from lrkit.tables.shapes import TreeShapes

NODE = layout.NODE
SPLICE = layout.SPLICE
COLLAPSE = layout.COLLAPSE
PASS_THROUGH = layout.PASS_THROUGH
UNLABELLED = layout.UNLABELLED
HIDDEN = layout.HIDDEN


def shape(
    table: ParseTable,
    shapes: TreeShapes,
    log: array[int],
    logged: int,
    depth: int,
    token_starts: array[int],
    token_ends: array[int],
) -> tuple[tuple[array[int], ...], int]:
    """The columns, and the count of nodes in them. The log holds only shifts and reductions."""
    lengths, terminals = table.right_lengths, table.terminal_count
    modes, makes, offsets = shapes.production_shapes, shapes.production_kinds, shapes.label_offsets
    places, labels = shapes.label_positions, shapes.label_fields
    blanks = array("H", [0]), array("H", [UNLABELLED]), array("i", [1]), array("i", [0])
    columns = tuple([blank * logged for blank in (*blanks, blanks[3])])
    # Interpreted, a view is quicker to write to than its array.
    kinds, fields, sizes, starts, ends = [memoryview(column) for column in columns]
    begins = memoryview(array("i", [0]) * (depth + 1))
    labelled: dict[int, int] = {}
    top = count = token = end = 0
    for entry in log[:logged]:
        if entry < 0:
            kinds[count] = ~entry >> 2
            starts[count] = token_starts[token]
            ends[count] = end = token_ends[token]
            token += 1
            count += 1
            top += 1
            begins[top] = count
            continue
        mode = modes[entry]
        if mode == PASS_THROUGH:
            continue
        top -= lengths[entry]
        each, stop = offsets[entry + 1], offsets[entry]
        while each > stop:
            each -= 1
            place = top + places[each]
            first, node = begins[place], begins[place + 1] - 1
            if first == node:
                if not fields[node]:
                    fields[node] = labels[each]
            elif mode == SPLICE and node - first > 64:
                _label_long_run(fields, sizes, first, node, labels[each], labelled)
            else:
                while node >= first:
                    if not fields[node]:
                        fields[node] = labels[each]
                    node -= sizes[node]
        first = begins[top]
        if mode == NODE or (mode == COLLAPSE and not _collapse(fields, sizes, first, count - 1)):
            kinds[count] = makes[entry]
            sizes[count] = count - first + 1
            ends[count] = end
            while first < count and kinds[first] >= terminals:  # empty nodes
                first += 1
            starts[count] = starts[first] if first < count else end
            count += 1
        top += 1
        begins[top] = count
    return columns, count


def _collapse(fields: memoryview, sizes: memoryview, first: int, node: int) -> bool:
    """If only one subtree of the run shows, frees it for its new parent's label."""
    only = -1
    while node >= first:
        if fields[node] != HIDDEN:
            if only >= 0:
                return False
            only = node
        node -= sizes[node]
    if only >= 0:
        fields[only] = UNLABELLED
    return only >= 0


def _label_long_run(
    fields: memoryview, sizes: memoryview, first: int, last: int, label: int, done: dict[int, int]
) -> None:
    """Jumps over the runs that it has labelled before, or `_a: x=_a b` would be quadratic."""
    node = last
    while node >= first:
        if not fields[node]:
            fields[node] = label
        node = done.pop(node) - 1 if node in done else node - sizes[node]
    done[last] = first
