"""Fills the tables that error recovery needs: costs, pairs of brackets, and kernel items.

A grammar does not declare its brackets, nor the tokens that end a statement. They are guessed here
from the texts of the terminals, and from where the productions use them.
"""

from __future__ import annotations

from array import array

from lrkit.automaton.machine import Machine
from lrkit.grammar import analysis
from lrkit.grammar.model import END, LEXICAL_ERROR, Grammar
from lrkit.tables.recovery import FORBIDDEN, USUAL_COST, RecoveryTables

_OPENING_BRACKETS = {")": "(", "]": "[", "}": "{"}
_TERMINATORS = (";", ".", "\n")


def build_recovery_tables(machine: Machine, error_token: int) -> RecoveryTables:
    """`error_token` is the number of yacc's `error` terminal, or -1."""
    grammar = machine.grammar
    items = machine.collection.items

    insert_costs = [_edit_cost(terminal.insert_cost) for terminal in grammar.terminals]
    delete_costs = [_edit_cost(terminal.delete_cost) for terminal in grammar.terminals]
    insert_costs[END] = delete_costs[END] = FORBIDDEN
    insert_costs[LEXICAL_ERROR] = FORBIDDEN
    delete_costs[LEXICAL_ERROR] = 0  # A lexical error is reported anyway.
    if error_token >= 0:
        insert_costs[error_token] = FORBIDDEN

    cheapest = analysis.shortest_sentences(grammar, insert_costs)
    cheapest_costs = array("i")
    cheapest_productions = array("i")
    for symbol in range(len(grammar.names)):
        cost, production = cheapest.get(symbol, (FORBIDDEN, -1))
        cheapest_costs.append(min(cost, FORBIDDEN))
        cheapest_productions.append(production)

    kernel_offsets = [0]
    kernel_items: list[int] = []
    for state in machine.states:
        for item in state.core.kernel:
            kernel_items += (items.production[item], items.dot(item))
        kernel_offsets.append(len(kernel_items))

    first_symbols = _first_symbols_by_last_terminal(grammar)
    openers = _find_openers(grammar, first_symbols)
    return RecoveryTables(
        insert_costs=array("i", insert_costs),
        delete_costs=array("i", delete_costs),
        openers=openers,
        ends_construct=_find_construct_ends(grammar, first_symbols, openers),
        indentation_terminals=grammar.indentation_terminals,
        cheapest_costs=cheapest_costs,
        cheapest_productions=cheapest_productions,
        kernel_offsets=array("i", kernel_offsets),
        kernel_items=array("i", kernel_items),
    )


def _edit_cost(declared: int | None) -> int:
    if declared is None:
        return USUAL_COST
    return FORBIDDEN if declared == 0 else declared


def _first_symbols_by_last_terminal(grammar: Grammar) -> list[set[int]]:
    """For each terminal, the first symbol of each production of several symbols that ends with it."""
    first_symbols: list[set[int]] = [set() for _ in grammar.terminals]
    for production in grammar.productions:
        if len(production.right) > 1 and production.right[-1] < len(grammar.terminals):
            first_symbols[production.right[-1]].add(production.right[0])
    return first_symbols


def _find_openers(grammar: Grammar, first_symbols: list[set[int]]) -> tuple[tuple[int, ...], ...]:
    """For each terminal, the terminals that it closes.

    A closing bracket closes its opening bracket. A keyword such as `end` is a closer if it begins no
    production, and if each production that it ends begins with a keyword, such as `do` or `if`.
    """
    texts = [terminal.text or "" for terminal in grammar.terminals]
    keywords = {terminal for terminal, text in enumerate(texts) if text.isalpha()}
    leading = {production.right[0] for production in grammar.productions if production.right}
    openers = []
    for terminal, text in enumerate(texts):
        if text in _OPENING_BRACKETS:
            opening = _OPENING_BRACKETS[text]
            closed = [other for other, other_text in enumerate(texts) if other_text == opening]
        elif (
            terminal in keywords and terminal not in leading and first_symbols[terminal] <= keywords
        ):
            closed = sorted(first_symbols[terminal])
        else:
            closed = []
        openers.append(tuple(closed))
    return tuple(openers)


def _find_construct_ends(
    grammar: Grammar, first_symbols: list[set[int]], openers: tuple[tuple[int, ...], ...]
) -> array[int]:
    """Marks the closers, the newline of %indent, and each terminator that ends some production."""
    newline = grammar.indentation["newline"] if grammar.indentation else None
    ends_construct = array("i")
    for number, terminal in enumerate(grammar.terminals):
        is_terminator = terminal.text in _TERMINATORS and bool(first_symbols[number])
        ends_construct.append(bool(openers[number]) or is_terminator or number == newline)
    return ends_construct
