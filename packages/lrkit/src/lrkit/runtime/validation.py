"""Checks a program from a file or a plugin before the kernels, which check no bounds, see it."""

from __future__ import annotations

from array import array
from graphlib import CycleError, TopologicalSorter
from itertools import accumulate, pairwise
from typing import Any

from lrkit.automaton.table import Table
from lrkit.recovery.facts import FORBIDDEN, RecoveryFacts
from lrkit.runtime import soundness_kernel
from lrkit.runtime.program import Program, TerminalFacts
from lrkit.runtime.shapes import FIRST_FIELD, IDLE, MAX_NAMES, Shapes
from lrkit.storage import has_form

_SCHEMA = [[(str, bool, bool, [str])]]
_FORM = (
    Program,
    (Table, int, int, int, *[array] * 5),
    (Shapes, [str], [str | None], _SCHEMA, dict, bool, *[array] * 5),
    [(TerminalFacts, str, str, str, str | None, str | None, int)],
    [str],
    [str],
    array | None,
    int,
    (RecoveryFacts, array, array, [[int]], array, [int], *[array] * 4),
    str | None,
)


def validate(program: Program) -> None:
    # Interpreted, every index is checked anyway, and the proof would take longer than a rebuild.
    compiled = not soundness_kernel.__file__.endswith(".py")
    table, facts = program.table, program.recovery
    checks = (_table_fits, _shapes_fit, _facts_fit, _cheapest_texts_end)
    sound = has_form(program, _FORM) and all(check(program) for check in checks)
    if not sound or (
        compiled and not soundness_kernel.Proof(table, facts.kernel_offsets, facts.kernels).holds()
    ):
        raise ValueError("the parser's tables point outside themselves")


def _within(values: Any, count: int | None, low: int, high: int) -> bool:
    if count not in (None, len(values)):
        return False
    return not values or (low <= min(values) and max(values) < high)


def _are_offsets(values: Any, count: int, total: int) -> bool:
    return _within(values, count + 1, 0, total + 1) and all(a <= b for a, b in pairwise(values))


def _table_fits(program: Program) -> bool:
    table, productions = program.table, len(program.table.lefts)
    return (
        2 <= table.terminals < table.width
        and len(table.moves) % table.width == 0
        and 0 < table.starts <= min(table.states, productions)
        and _within(table.lefts, None, table.terminals, table.width)
        and _within(table.lengths, productions, 0, len(table.rights) + 1)
        and set(table.lengths[: table.starts]) == {1}
        and table.offsets == array("i", accumulate(table.lengths, initial=0))
        and _within(table.rights, table.offsets[-1], 0, table.width)
        and len(program.labels) == table.width
        and len(program.starts) == table.starts
        and len(program.terminals) == table.terminals
        and all(each.external in (False, True) for each in program.terminals)
        and (
            program.contexts is None or _within(program.contexts, table.states, 0, table.states + 1)
        )
        and -1 <= program.recovery_terminal < table.terminals
    )


def _shapes_fit(program: Program) -> bool:
    table, shapes, productions = program.table, program.shapes, len(program.table.lefts)
    return (
        table.terminals < len(shapes.kinds) == len(shapes.schema) <= MAX_NAMES
        and FIRST_FIELD <= len(shapes.fields) <= MAX_NAMES
        and None not in shapes.fields[FIRST_FIELD:]
        and set(shapes.fields[:FIRST_FIELD]) == {None}
        and all(name in shapes.fields for fields in shapes.schema for name, _, _, _ in fields)
        and has_form(tuple(shapes.unions.items()), [(str, ([str], [str]))])
        and _within(shapes.modes, productions, 0, IDLE + 1)
        and all(n == 1 for n, mode in zip(table.lengths, shapes.modes, strict=True) if mode == IDLE)
        and _within(shapes.makes, productions, table.terminals, len(shapes.kinds))
        and _within(shapes.labels, None, 0, len(shapes.fields))
        and _within(shapes.label_places, len(shapes.labels), 0, len(table.rights))
        and _are_offsets(shapes.label_offsets, productions, len(shapes.labels))
        and all(
            place < length
            for length, (first, last) in zip(
                table.lengths, pairwise(shapes.label_offsets), strict=True
            )
            for place in shapes.label_places[first:last]
        )
    )


def _facts_fit(program: Program) -> bool:
    table, facts = program.table, program.recovery
    return (
        _within(facts.insert_costs, table.terminals, 1, FORBIDDEN + 1)
        and _within(facts.delete_costs, table.terminals, 0, FORBIDDEN + 1)
        and _within(facts.terminators, table.terminals, 0, 2**31)
        and len(facts.openers) == table.terminals
        and len(facts.layout) in (0, 3)
        and all(0 <= t < table.terminals for each in (facts.layout, *facts.openers) for t in each)
        and _within(facts.costs, table.width, 0, FORBIDDEN + 1)
        and _within(facts.cheapest, table.width, -1, len(table.lefts))
        and _are_offsets(facts.kernel_offsets, table.states, len(facts.kernels))
        and not any(offset % 2 for offset in facts.kernel_offsets)
        and _within(facts.kernels[::2], None, 0, len(table.lefts))
        and len(facts.kernels) % 2 == 0
    )


def _cheapest_texts_end(program: Program) -> bool:
    """Recovery spells a rule out by its cheapest production, and that must come to an end."""
    table, facts = program.table, program.recovery
    costs, as_dear = facts.costs, {}
    for symbol in range(table.terminals, table.width):
        if 0 < costs[symbol] < FORBIDDEN:
            production = facts.cheapest[symbol]
            if production < 0 or table.lefts[production] != symbol:
                return False
            right = table.right(production)
            if sum(costs[each] for each in right) != costs[symbol]:
                return False
            as_dear[symbol] = [each for each in right if costs[each] == costs[symbol]]
    try:
        TopologicalSorter(as_dear).prepare()
    except CycleError:
        return False
    return costs[: table.terminals] == facts.insert_costs
