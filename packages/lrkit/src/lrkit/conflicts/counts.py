"""Counts conflicts as Bison does, and compares the counts with what the grammar expects.

The warnings that need no examples are here too, so a build can give them without loading the
modules that explain conflicts.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from lrkit.automaton.machine import Machine
from lrkit.diagnostics.errors import Diagnostic


class ConflictCounts(NamedTuple):
    shift_reduce: int
    reduce_reduce: int


def count_conflicts(machine: Machine) -> ConflictCounts:
    conflicts = machine.conflicts
    return ConflictCounts(
        shift_reduce=sum(decision.shift_reduce for decision in conflicts),
        reduce_reduce=sum(decision.reduce_reduce for decision in conflicts),
    )


def has_expected_counts(machine: Machine) -> bool:
    """Whether the counts are those of %expect and %expect-rr, each of which is 0 by default."""
    options = machine.grammar.options
    return count_conflicts(machine) == ConflictCounts(options.expect or 0, options.expect_rr or 0)


def counts_message(machine: Machine) -> str:
    options = machine.grammar.options
    counts = count_conflicts(machine)
    message = (
        f"the grammar has {counts.shift_reduce} shift/reduce "
        f"and {counts.reduce_reduce} reduce/reduce conflicts"
    )
    if options.expect is None and options.expect_rr is None:
        return message
    return f"{message}, where %expect says {options.expect or 0} and {options.expect_rr or 0}"


def settled_conflicts_warning(machine: Machine) -> Diagnostic:
    """The warning for a grammar that is built although its counts are not the expected ones."""
    span = machine.grammar.span
    if conflicts := machine.conflicts:
        span = machine.grammar.productions[conflicts[0].resolution.productions[0]].span
    note = "a shift wins, or else the earlier rule; `lrkit check` explains each conflict"
    return Diagnostic("warning", "settled-conflicts", counts_message(machine), span, notes=(note,))


def unused_precedence_warnings(machine: Machine) -> Iterator[Diagnostic]:
    """A warning for each declared precedence that settles no conflict."""
    grammar = machine.grammar
    used = set()
    for decision in machine.decisions:
        for reduction in decision.resolution.settled:
            if reduction.verdict:
                used.add(grammar.productions[reduction.production].precedence)
                used.add(grammar.terminals[decision.terminal].precedence)
    for level in grammar.precedences:
        if level not in used:
            message = f"the precedence of {level.spelling} decides nothing"
            yield Diagnostic("warning", "idle-precedence", message, level.span)
