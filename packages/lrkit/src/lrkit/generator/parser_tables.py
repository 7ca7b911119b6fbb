"""Fills the tables that a parse runs on from the automaton. `lrkit.tables` describes their layout."""

from __future__ import annotations

from array import array
from functools import lru_cache
from itertools import accumulate, chain

from lrkit._copied.source import quote
from lrkit.automaton.machine import Machine
from lrkit.automaton.precedence import ERROR, SHIFT
from lrkit.generator.lexer_contexts import ContextualMachine
from lrkit.generator.recovery_tables import build_recovery_tables
from lrkit.generator.shape_tables import build_tree_shapes
from lrkit.grammar.model import END, LEXICAL_ERROR, Grammar, members
from lrkit.grammar.terminals import END_NAME, RECOVERY_TOKEN
from lrkit.tables.parse_table import OWN_MOVE, ParseTable
from lrkit.tables.parser_tables import ParserTables, TerminalInfo

MAX_CELLS = 100_000_000  # Distinct rows times symbols. The table takes four bytes for each cell.

_Pairs = tuple[tuple[int, int], ...]

# The driver is a little slower at a shift or a goto that is an own move. So only a table with more
# symbols than this has them, where the rows that they save are long.
_WIDE_TABLE = 2000


def build_parser_tables(contextual: ContextualMachine) -> ParserTables:
    machine = contextual.machine
    grammar = machine.grammar
    terminals = _build_terminal_infos(grammar)
    error_token = _find_error_token(terminals)
    return ParserTables(
        parse_table=_build_parse_table(machine),
        shapes=build_tree_shapes(grammar),
        terminals=terminals,
        textbook_names=grammar.textbook_names,
        start_rules=grammar.starts,
        lexer_contexts=contextual.context_numbers,
        copied_states=tuple(contextual.originals),
        error_token=error_token,
        recovery=build_recovery_tables(machine, error_token),
        feedback=grammar.options.feedback,
    )


def _build_rows(machine: Machine) -> tuple[array[int], array[int], array[int]]:
    """The fields `moves`, `row_starts` and `own_moves` of the parse table."""
    width = len(machine.grammar.names)
    start_count = len(machine.grammar.starts)
    # Where a cell has several actions, this is the one that won, unless that is the shift.
    overrides: dict[int, list[tuple[int, int]]] = {}
    for decision in machine.decisions:
        winner = decision.resolution.winner
        if winner != SHIFT:
            move = 0 if winner == ERROR else ~winner
            overrides.setdefault(decision.state, []).append((decision.terminal, move))

    @lru_cache(maxsize=256)
    def row_with_own_move(lookaheads: int) -> array[int]:
        row = array("i", [0]) * width
        for terminal in members(lookaheads):
            row[terminal] = OWN_MOVE
        return row

    row_starts, own_moves = array("i"), array("i")
    # A row is given by the lookaheads of its own reduction, its other reductions, and its other cells.
    row_numbers: dict[tuple[int, _Pairs, _Pairs], int] = {}
    for number, state in enumerate(machine.states):
        reductions = sorted(state.reduce_actions, key=lambda action: action[1].bit_count())
        transitions = state.transitions
        own_move = own_columns = 0
        if reductions and reductions[-1][0] >= start_count:
            production, own_columns = reductions.pop()
            own_move = ~production
        elif transitions and width > _WIDE_TABLE:
            # The newest target is the likeliest to be reached from this state alone.
            symbol = max(transitions, key=transitions.__getitem__)
            own_move = transitions[symbol]
            transitions = {**transitions, symbol: OWN_MOVE}
        cells = (*transitions.items(), *overrides.get(number, ()))
        row_number = row_numbers.setdefault(
            (own_columns, tuple(reductions), cells), len(row_numbers)
        )
        if len(row_numbers) * width > MAX_CELLS:
            advice = "simplify the grammar, or split it"
            raise machine.collection.limit_error(f"{MAX_CELLS:,} cells in its table", advice)
        row_starts.append(row_number * width)
        own_moves.append(own_move)

    moves = array("i")
    for own_columns, other_reductions, cells in row_numbers:
        row = row_with_own_move(own_columns)[:]
        # A later write wins. To accept counts as a shift, so it must come after any reduction.
        for production, lookaheads in sorted(other_reductions, reverse=True):
            for terminal in members(lookaheads):
                row[terminal] = ~production
        for symbol, move in cells:
            row[symbol] = move
        moves += row
    return moves, row_starts, own_moves


def _build_parse_table(machine: Machine) -> ParseTable:
    grammar = machine.grammar
    moves, row_starts, own_moves = _build_rows(machine)
    right_sides = [production.right for production in grammar.productions]
    right_lengths = array("i", map(len, right_sides))
    return ParseTable(
        terminal_count=len(grammar.terminals),
        width=len(grammar.names),
        start_count=len(grammar.starts),
        moves=moves,
        row_starts=row_starts,
        own_moves=own_moves,
        left_sides=array("i", [production.left for production in grammar.productions]),
        right_lengths=right_lengths,
        right_offsets=array("i", accumulate(right_lengths, initial=0)),
        right_sides=array("i", chain.from_iterable(right_sides)),
    )


def _build_terminal_infos(grammar: Grammar) -> tuple[TerminalInfo, ...]:
    from_lexer = {END, LEXICAL_ERROR, *(rule.terminal for rule in grammar.lexer_rules)}
    from_lexer.update(grammar.indentation_terminals)
    any_case = {rule.terminal for rule in grammar.lexer_rules if rule.arguments["ignore_case"]}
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
                ignores_case=terminal.text is not None and number in any_case,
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
