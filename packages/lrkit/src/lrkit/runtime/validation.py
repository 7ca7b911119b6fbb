"""Checks a program from a file or a plugin before the kernels, which check no bounds, see it."""

from __future__ import annotations

from array import array
from itertools import accumulate, pairwise
from typing import Any

from lrkit.runtime import soundness_kernel
from lrkit.runtime.program import Program, TerminalFacts
from lrkit.runtime.shapes import FIRST_FIELD, IDLE, MAX_NAMES


def validate(program: Program) -> None:
    # Interpreted, every index is checked anyway, and the proof would take longer than a rebuild.
    compiled = not soundness_kernel.__file__.endswith(".py")
    table, facts = program.table, program.recovery
    sound = _table_fits(program) and _shapes_fit(program) and _facts_fit(program)
    if not sound or (
        compiled and not soundness_kernel.Proof(table, facts.kernel_offsets, facts.kernels).holds()
    ):
        raise ValueError("the parser's tables point outside themselves")


def _within(values: Any, count: int | None, low: int, high: int) -> bool:
    if not isinstance(values, array) or count not in (None, len(values)):
        return False
    return not values or (low <= min(values) and max(values) < high)


def _are_offsets(values: Any, count: int, total: int) -> bool:
    return _within(values, count + 1, 0, total + 1) and all(a <= b for a, b in pairwise(values))


def _are_names(values: Any, count: int | None = None) -> bool:
    fits = isinstance(values, tuple) and count in (None, len(values))
    return fits and all(isinstance(each, str) for each in values)


def _table_fits(program: Program) -> bool:
    table, productions = program.table, len(program.table.lefts)
    return (
        all(
            type(n) is int
            for n in (table.terminals, table.width, table.starts, program.recovery_terminal)
        )
        and 2 <= table.terminals < table.width
        and isinstance(table.moves, array)
        and len(table.moves) % table.width == 0
        and 0 < table.starts <= min(table.states, productions)
        and _within(table.lefts, None, table.terminals, table.width)
        and _within(table.lengths, productions, 0, len(table.rights) + 1)
        and set(table.lengths[: table.starts]) == {1}
        and table.offsets == array("i", accumulate(table.lengths, initial=0))
        and _within(table.rights, table.offsets[-1], 0, table.width)
        and _are_names(program.labels, table.width)
        and _are_names(program.starts, table.starts)
        and len(program.terminals) == table.terminals
        and all(isinstance(each, TerminalFacts) for each in program.terminals)
        and all(
            _are_names((t.name, t.own_name, t.shown, t.text or "", t.code or ""))
            for t in program.terminals
        )
        and (
            program.contexts is None or _within(program.contexts, table.states, 0, table.states + 1)
        )
        and -1 <= program.recovery_terminal < table.terminals
        and isinstance(program.feedback, str | None)
    )


def _shapes_fit(program: Program) -> bool:
    table, shapes, productions = program.table, program.shapes, len(program.table.lefts)
    return (
        _are_names(shapes.kinds)
        and table.terminals < len(shapes.kinds) == len(shapes.schema) <= MAX_NAMES
        and FIRST_FIELD <= len(shapes.fields) <= MAX_NAMES
        and _are_names(shapes.fields[FIRST_FIELD:])
        and all(name in shapes.fields for fields in shapes.schema for name, _, _, _ in fields)
        and isinstance(shapes.unions, dict)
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
        _within(facts.insert_costs, table.terminals, 1, 2**31)
        and _within(facts.delete_costs, table.terminals, 0, 2**31)
        and _within(facts.terminators, table.terminals, 0, 2**31)
        and len(facts.openers) == table.terminals
        and _within(facts.costs, table.width, 0, 2**31)
        and _within(facts.cheapest, table.width, -1, len(table.lefts))
        and _are_offsets(facts.kernel_offsets, table.states, len(facts.kernels))
        and not any(offset % 2 for offset in facts.kernel_offsets)
        and _within(facts.kernels[::2], None, 0, len(table.lefts))
        and len(facts.kernels) % 2 == 0
    )
