"""Everything that parsing needs, as plain data: the result of building a parser."""

from __future__ import annotations

from array import array
from functools import cached_property
from typing import TYPE_CHECKING, Any

from attrs import frozen

from lrkit.automaton.table import Table, tabulate
from lrkit.recovery.facts import RecoveryFacts, gather
from lrkit.runtime.shapes import Shapes, describe
from lrkit.source import quote

if TYPE_CHECKING:
    from lrkit.automaton.machine import Machine
    from lrkit.grammar.model import Grammar, Terminal


@frozen
class TerminalFacts:
    name: str  # as users see it; several may share one
    own_name: str
    shown: str  # in messages
    text: str | None  # if it is a literal
    code: str | None
    external: bool  # no pattern matches it


@frozen
class Program:
    table: Table
    shapes: Shapes
    terminals: tuple[TerminalFacts, ...]
    labels: tuple[str, ...]  # of all symbols, as textbooks write them
    starts: tuple[str, ...]
    contexts: array[int] | None  # for contextual lexing, the lexer's context in each state
    recovery_terminal: int  # yacc's `error`, or -1
    recovery: RecoveryFacts
    feedback: str | None  # the plugin that the grammar names

    @cached_property
    def literals(self) -> tuple[str, ...]:
        """The terminals that have no name but their text."""
        return tuple(each.name for each in self.terminals if each.name == each.text)


def assemble(machine: Machine) -> tuple[Program, list[tuple[int, ...]]]:
    """The program, and the sets of candidates that its contexts number from 1."""
    from lrkit.grammar.terminals import RECOVERY_TOKEN

    grammar, table = machine.grammar, tabulate(machine)
    candidates: dict[tuple[int, ...], int] = {}
    contexts = None
    if grammar.options.contextual:
        rows = (tuple(table.candidates(state)) for state in range(table.states))
        contexts = array("i", [candidates.setdefault(row, len(candidates) + 1) for row in rows])
    matched = _matched(grammar)
    terminals = tuple(
        _facts(t, n not in matched and not (grammar.options.feedback and t.name != RECOVERY_TOKEN))
        for n, t in enumerate(grammar.terminals)
    )
    recovery = [n for n, t in enumerate(terminals) if t.name == RECOVERY_TOKEN and t.external]
    program = Program(
        table=table,
        shapes=describe(grammar),
        terminals=terminals,
        labels=grammar.labels,
        starts=grammar.starts,
        contexts=contexts,
        recovery_terminal=recovery[0] if recovery else -1,
        recovery=gather(machine, recovery[0] if recovery else -1),
        feedback=grammar.options.feedback,
    )
    return program, list(candidates)


def _matched(grammar: Grammar) -> set[Any]:
    layout = grammar.indentation or {}
    added = [layout.get(name) for name in ("newline", "indent", "dedent")]
    return {0, 1, *added, *(rule.terminal for rule in grammar.lexer_rules)}


def _facts(terminal: Terminal, external: bool) -> TerminalFacts:
    shown = terminal.name if terminal.text is None else quote(terminal.text)
    return TerminalFacts(
        name=terminal.alias or terminal.name,
        own_name=terminal.name,
        shown=terminal.display or ("the end of the input" if shown == "$end" else shown),
        text=terminal.text,
        code=terminal.code,
        external=external,
    )
