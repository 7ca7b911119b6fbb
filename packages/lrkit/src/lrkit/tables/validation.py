"""Checks tables from a file or a plugin before the kernels, which check no bounds, see them."""

from __future__ import annotations

from array import array
from graphlib import CycleError, TopologicalSorter
from itertools import accumulate, pairwise

from lrkit.tables import verify_kernel
from lrkit.tables.parser_tables import ParserTables
from lrkit.tables.recovery import FORBIDDEN
from lrkit.tables.shapes import FIRST_FIELD, MAX_NAMES, PASS_THROUGH


def validate(tables: ParserTables) -> None:
    """Raises `ValueError` unless every index in the tables is in range, and every loop ends."""
    # Each check relies on those before it.
    checks = (
        _sizes_agree,
        _shapes_fit,
        _recovery_fits,
        _cheapest_derivations_end,
        _moves_are_sound,
    )
    if not all(check(tables) for check in checks):
        raise ValueError("the parser's tables point outside themselves")


def _within(values: array[int], length: int | None, low: int, high: int) -> bool:
    """Whether there are `length` values, or any number for None, all in `range(low, high)`."""
    if length not in (None, len(values)):
        return False
    return not values or (low <= min(values) and max(values) < high)


def _are_offsets(values: array[int], count: int, total: int) -> bool:
    """Whether the values mark `count` slices, in order, of an array that is `total` long."""
    return _within(values, count + 1, 0, total + 1) and all(a <= b for a, b in pairwise(values))


def _sizes_agree(tables: ParserTables) -> bool:
    table = tables.parse_table
    productions = len(table.left_sides)
    contexts = tables.lexer_contexts
    return (
        2 <= table.terminal_count < table.width
        and _within(table.row_starts, len(table.own_moves), 0, len(table.moves) - table.width + 1)
        and 0 < table.start_count <= min(table.state_count, productions)
        and _within(table.left_sides, None, table.terminal_count, table.width)
        and _within(table.right_lengths, productions, 0, len(table.right_sides) + 1)
        and set(table.right_lengths[: table.start_count]) == {1}
        and table.right_offsets == array("i", accumulate(table.right_lengths, initial=0))
        and _within(table.right_sides, table.right_offsets[-1], 0, table.width)
        and len(tables.textbook_names) == table.width
        and len(tables.start_rules) == table.start_count
        and len(tables.terminals) == table.terminal_count
        and (contexts is None or _within(contexts, table.state_count, 0, table.state_count + 1))
        and all(0 <= state < tables.state_count for state in tables.copied_states)
        and -1 <= tables.error_token < table.terminal_count
    )


def _shapes_fit(tables: ParserTables) -> bool:
    table = tables.parse_table
    shapes = tables.shapes
    lengths = table.right_lengths
    productions = len(lengths)
    return (
        table.terminal_count < len(shapes.kinds) == len(shapes.schema) <= MAX_NAMES
        and FIRST_FIELD <= len(shapes.fields) <= MAX_NAMES
        and None not in shapes.fields[FIRST_FIELD:]
        and set(shapes.fields[:FIRST_FIELD]) == {None}
        and all(name in shapes.fields for fields in shapes.schema for name, _, _, _ in fields)
        and _within(shapes.production_shapes, productions, 0, PASS_THROUGH + 1)
        and all(
            length == 1
            for length, shape in zip(lengths, shapes.production_shapes, strict=True)
            if shape == PASS_THROUGH
        )
        and _within(shapes.production_kinds, productions, table.terminal_count, len(shapes.kinds))
        and _within(shapes.label_fields, None, 0, len(shapes.fields))
        and _within(shapes.label_positions, len(shapes.label_fields), 0, len(table.right_sides))
        and _are_offsets(shapes.label_offsets, productions, len(shapes.label_fields))
        and all(
            position < length
            for length, (first, last) in zip(lengths, pairwise(shapes.label_offsets), strict=True)
            for position in shapes.label_positions[first:last]
        )
    )


def _recovery_fits(tables: ParserTables) -> bool:
    table = tables.parse_table
    recovery = tables.recovery
    terminals = table.terminal_count
    productions = len(table.left_sides)
    named = (recovery.indentation_terminals, *recovery.openers)
    return (
        _within(recovery.insert_costs, terminals, 1, FORBIDDEN + 1)
        and _within(recovery.delete_costs, terminals, 0, FORBIDDEN + 1)
        and _within(recovery.ends_construct, terminals, 0, 2**31)
        and len(recovery.openers) == terminals
        and len(recovery.indentation_terminals) in (0, 3)
        and all(0 <= terminal < terminals for each in named for terminal in each)
        and _within(recovery.cheapest_costs, table.width, 0, FORBIDDEN + 1)
        and _within(recovery.cheapest_productions, table.width, -1, productions)
        and _are_offsets(recovery.kernel_offsets, table.state_count, len(recovery.kernel_items))
        and not any(offset % 2 for offset in recovery.kernel_offsets)
        and _within(recovery.kernel_items[::2], None, 0, productions)
        and len(recovery.kernel_items) % 2 == 0
    )


def _cheapest_derivations_end(tables: ParserTables) -> bool:
    """Whether expanding a rule by the cheapest productions, as recovery does, comes to an end.

    A rule costs the sum of its production's symbols, so the cost never rises on the way down. An
    endless expansion would therefore need a cycle among symbols of equal cost.
    """
    table = tables.parse_table
    costs = tables.recovery.cheapest_costs
    children_of_equal_cost = {}
    for symbol in range(table.terminal_count, table.width):
        if 0 < costs[symbol] < FORBIDDEN:
            production = tables.recovery.cheapest_productions[symbol]
            if production < 0 or table.left_sides[production] != symbol:
                return False
            right = table.right(production)
            if sum(costs[each] for each in right) != costs[symbol]:
                return False
            children_of_equal_cost[symbol] = [s for s in right if costs[s] == costs[symbol]]
    try:
        TopologicalSorter(children_of_equal_cost).prepare()
    except CycleError:
        return False
    return costs[: table.terminal_count] == tables.recovery.insert_costs


def _moves_are_sound(tables: ParserTables) -> bool:
    # Interpreted kernels check every index anyway, and the proof would take longer than a rebuild.
    if verify_kernel.__file__.endswith(".py"):
        return True
    recovery = tables.recovery
    return verify_kernel.Verifier(
        tables.parse_table, recovery.kernel_offsets, recovery.kernel_items
    ).is_sound()
