"""Fills the tables that a parse runs on, starting with ACTION and GOTO, from the automaton."""

from __future__ import annotations

from array import array
from functools import cache
from itertools import accumulate, chain
from typing import Any

from lrkit._copied.source import quote
from lrkit.automaton.machine import Machine
from lrkit.automaton.precedence import ERROR, SHIFT
from lrkit.generator.recovery_tables import gather
from lrkit.generator.shape_tables import describe
from lrkit.grammar.model import Grammar, Terminal, members
from lrkit.grammar.terminals import RECOVERY_TOKEN
from lrkit.tables.parse_table import ParseTable
from lrkit.tables.parser_tables import ParserTables, TerminalInfo


def assemble(machine: Machine) -> tuple[ParserTables, list[tuple[int, ...]]]:
    """The program, and the sets of candidates that its contexts number from 1."""
    grammar, table = machine.grammar, tabulate(machine)
    candidates: dict[tuple[int, ...], int] = {}
    contexts = None
    if grammar.options.contextual:
        rows = (tuple(table.candidates(state)) for state in range(table.state_count))
        contexts = array("i", [candidates.setdefault(row, len(candidates) + 1) for row in rows])
    matched = _matched(grammar)
    terminals = tuple(
        _facts(t, n not in matched and not (grammar.options.feedback and t.name != RECOVERY_TOKEN))
        for n, t in enumerate(grammar.terminals)
    )
    recovery = [n for n, t in enumerate(terminals) if t.name == RECOVERY_TOKEN and t.external]
    tables = ParserTables(
        parse_table=table,
        shapes=describe(grammar),
        terminals=terminals,
        textbook_names=grammar.textbook_names,
        start_rules=grammar.starts,
        lexer_contexts=contexts,
        error_token=recovery[0] if recovery else -1,
        recovery=gather(machine, recovery[0] if recovery else -1),
        feedback=grammar.options.feedback,
    )
    return tables, list(candidates)


def _matched(grammar: Grammar) -> set[Any]:
    layout = grammar.indentation or {}
    added = [layout.get(name) for name in ("newline", "indent", "dedent")]
    return {0, 1, *added, *(rule.terminal for rule in grammar.lexer_rules)}


def _facts(terminal: Terminal, external: bool) -> TerminalInfo:
    shown = terminal.name if terminal.text is None else quote(terminal.text)
    return TerminalInfo(
        name=terminal.alias or terminal.name,
        grammar_name=terminal.name,
        display=terminal.display or ("the end of the input" if shown == "$end" else shown),
        text=terminal.text,
        code=terminal.code,
        external=external,
    )


def tabulate(machine: Machine) -> ParseTable:
    grammar = machine.grammar
    width = len(grammar.names)
    listed = cache(lambda bitset: list(members(bitset)))
    moves = array("i")
    for state in machine.states:
        row = [0] * width
        for production, lookaheads in reversed(state.reductions):
            move = ~production
            for terminal in listed(lookaheads):
                row[terminal] = move
        for symbol, target in state.transitions.items():
            row[symbol] = target * width
        moves.fromlist(row)
    for ruling in machine.decisions:
        if (winner := ruling.outcome.winner) != SHIFT:
            moves[ruling.state * width + ruling.terminal] = 0 if winner == ERROR else ~winner
    lengths = array("i", [len(production.right) for production in grammar.productions])
    return ParseTable(
        terminal_count=len(grammar.terminals),
        width=width,
        start_count=len(grammar.starts),
        moves=moves,
        left_sides=array("i", [production.left for production in grammar.productions]),
        right_lengths=lengths,
        right_offsets=array("i", accumulate(lengths, initial=0)),
        right_sides=array("i", chain.from_iterable(p.right for p in grammar.productions)),
    )
