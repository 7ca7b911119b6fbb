"""Conflicts as data and as diagnostics."""

from __future__ import annotations

from attrs import frozen

from lrkit.automaton.machine import Machine
from lrkit.diagnostics import Diagnostic


@frozen
class Conflict:
    state: int
    token: str
    diagnostic: Diagnostic


def explain(machine: Machine) -> tuple[Conflict, ...]:
    grammar, found = machine.grammar, []
    for ruling in machine.conflicts:
        kind = "shift/reduce" if ruling.shift_reduce else "reduce/reduce"
        productions = ruling.outcome.productions
        diagnostic = Diagnostic(
            "error",
            "conflict",
            f"{kind} conflict on {grammar.spellings[ruling.terminal]}",
            grammar.productions[productions[0]].span,
            notes=tuple(f"reduce {grammar.show(production)}" for production in productions),
        )
        found.append(Conflict(ruling.state, grammar.names[ruling.terminal], diagnostic))
    return tuple(found)
