"""Fills the tables that a parse runs on from the automaton. `lrkit.tables` describes their layout."""

from __future__ import annotations

from array import array
from functools import cache
from itertools import accumulate, chain

from lrkit._copied.source import quote
from lrkit.automaton.machine import Machine
from lrkit.automaton.precedence import ERROR, SHIFT
from lrkit.generator.recovery_tables import build_recovery_tables
from lrkit.generator.shape_tables import build_tree_shapes
from lrkit.grammar.model import END, LEXICAL_ERROR, Grammar, members
from lrkit.grammar.terminals import END_NAME, RECOVERY_TOKEN
from lrkit.tables.parse_table import ParseTable
from lrkit.tables.parser_tables import ParserTables, TerminalInfo


def build_parser_tables(machine: Machine) -> tuple[ParserTables, list[tuple[int, ...]]]:
    """The tables, and the terminals of each lexer context. The first of those is context 1.

    Only a grammar with %contextual has contexts. States that expect the same terminals share one.
    """
    grammar = machine.grammar
    parse_table = _build_parse_table(machine)
    context_numbers: dict[tuple[int, ...], int] = {}
    lexer_contexts = None
    if grammar.options.contextual:
        lexer_contexts = array("i")
        for state in range(parse_table.state_count):
            expected = tuple(parse_table.candidates(state))
            lexer_contexts.append(context_numbers.setdefault(expected, len(context_numbers) + 1))
    terminals = _build_terminal_infos(grammar)
    error_token = _find_error_token(terminals)
    tables = ParserTables(
        parse_table=parse_table,
        shapes=build_tree_shapes(grammar),
        terminals=terminals,
        textbook_names=grammar.textbook_names,
        start_rules=grammar.starts,
        lexer_contexts=lexer_contexts,
        error_token=error_token,
        recovery=build_recovery_tables(machine, error_token),
        feedback=grammar.options.feedback,
    )
    return tables, list(context_numbers)


def _build_parse_table(machine: Machine) -> ParseTable:
    grammar = machine.grammar
    width = len(grammar.names)

    @cache
    def terminals_in(lookaheads: int) -> list[int]:
        return list(members(lookaheads))

    moves = array("i")
    for state in machine.states:
        row = [0] * width
        for production, lookaheads in reversed(state.reduce_actions):
            move = ~production
            for terminal in terminals_in(lookaheads):
                row[terminal] = move
        for symbol, target in state.transitions.items():
            row[symbol] = target * width
        moves.fromlist(row)
    # So far a cell with several actions holds the shift, or else the earliest production. That is
    # right where the shift has won, even if the "shift" is to accept.
    for decision in machine.decisions:
        winner = decision.resolution.winner
        if winner != SHIFT:
            moves[decision.state * width + decision.terminal] = 0 if winner == ERROR else ~winner
    right_sides = [production.right for production in grammar.productions]
    right_lengths = array("i", map(len, right_sides))
    return ParseTable(
        terminal_count=len(grammar.terminals),
        width=width,
        start_count=len(grammar.starts),
        moves=moves,
        left_sides=array("i", [production.left for production in grammar.productions]),
        right_lengths=right_lengths,
        right_offsets=array("i", accumulate(right_lengths, initial=0)),
        right_sides=array("i", chain.from_iterable(right_sides)),
    )


def _build_terminal_infos(grammar: Grammar) -> tuple[TerminalInfo, ...]:
    from_lexer = {END, LEXICAL_ERROR, *(rule.terminal for rule in grammar.lexer_rules)}
    if grammar.indentation:
        from_lexer.update(grammar.indentation[key] for key in ("newline", "indent", "dedent"))
    infos = []
    for number, terminal in enumerate(grammar.terminals):
        # Feedback can give a token any kind, but only error recovery makes yacc's `error`.
        from_feedback = bool(grammar.options.feedback) and terminal.name != RECOVERY_TOKEN
        display = terminal.name if terminal.text is None else quote(terminal.text)
        if display == END_NAME:
            display = "the end of the input"
        infos.append(
            TerminalInfo(
                name=terminal.alias or terminal.name,
                grammar_name=terminal.name,
                display=terminal.display or display,
                text=terminal.text,
                code=terminal.code,
                external=number not in from_lexer and not from_feedback,
            )
        )
    return tuple(infos)


def _find_error_token(terminals: tuple[TerminalInfo, ...]) -> int:
    """The number of yacc's `error` terminal, or -1. With a pattern, it is an ordinary token."""
    for number, terminal in enumerate(terminals):
        if terminal.name == RECOVERY_TOKEN and terminal.external:
            return number
    return -1
