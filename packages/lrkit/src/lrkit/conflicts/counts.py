"""Counts conflicts as Bison does, and holds the counts against what the grammar expects."""

from __future__ import annotations

from collections.abc import Iterator

from lrkit.automaton.machine import Machine
from lrkit.diagnostics.errors import Diagnostic


def counts(machine: Machine) -> tuple[int, int]:
    conflicts = machine.conflicts
    return sum(each.shift_reduce for each in conflicts), sum(
        each.reduce_reduce for each in conflicts
    )


def as_expected(machine: Machine) -> bool:
    options = machine.grammar.options
    return counts(machine) == (options.expect or 0, options.expect_rr or 0)


def summary(machine: Machine) -> str:
    options = machine.grammar.options
    found = "{} shift/reduce and {} reduce/reduce conflicts".format(*counts(machine))
    if options.expect is None and options.expect_rr is None:
        return found
    return f"{found}, where %expect says {options.expect or 0} and {options.expect_rr or 0}"


def settled_warning(machine: Machine) -> Diagnostic:
    message = f"the grammar has {summary(machine)}"
    note = "a shift wins, or else the earlier rule; `lrkit check` explains each conflict"
    grammar, conflicts = machine.grammar, machine.conflicts
    span = (
        grammar.productions[conflicts[0].outcome.productions[0]].span if conflicts else grammar.span
    )
    return Diagnostic("warning", "settled-conflicts", message, span, notes=(note,))


def idle_precedence(machine: Machine) -> Iterator[Diagnostic]:
    grammar, used = machine.grammar, set()
    for ruling in machine.decisions:
        for claim in ruling.outcome.settled:
            if claim.verdict:
                used.add(grammar.productions[claim.production].precedence)
                used.add(grammar.terminals[ruling.terminal].precedence)
    for level in grammar.levels:
        if level not in used:
            message = f"the precedence of {level.symbol} decides nothing"
            yield Diagnostic("warning", "idle-precedence", message, level.span)
