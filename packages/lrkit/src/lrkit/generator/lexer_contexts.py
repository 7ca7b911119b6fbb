"""Gives each state of a `%contextual` parser its context: the terminals that its lexer chooses among."""

from __future__ import annotations

from array import array
from typing import NamedTuple

from lrkit._copied import plugins
from lrkit.automaton.lexer_states import LexerStates, split_for_lexer
from lrkit.automaton.machine import Machine
from lrkit.automaton.precedence import ERROR
from lrkit.generator.lexer_spec import Context, make_lexer_spec
from lrkit.grammar import analysis
from lrkit.grammar.model import members


class ContextualMachine(NamedTuple):
    """An automaton, and what its lexer may choose in each state.

    Attributes:
        machine: The automaton that the parser runs.
        originals: For each of its last states, which are copies, the state that it is a copy of.
        context_numbers: For each state, the number of its context, from 1. None without `%contextual`.
        contexts: The contexts. States that expect the same terminals share one.
    """

    machine: Machine
    originals: list[int]
    context_numbers: array[int] | None
    contexts: list[Context]


def add_contexts(machine: Machine, lexer_plugin: str) -> ContextualMachine:
    if not machine.grammar.options.contextual:
        return ContextualMachine(machine, [], None, [])
    contexts = _contexts_of_states(machine)
    split = LexerStates(machine, [], {})
    # The weaker methods keep their merged lookaheads, as they keep their conflicts.
    if machine.method == "ielr" and (thieves := _find_thieves(machine, contexts, lexer_plugin)):
        split = split_for_lexer(machine, thieves)
        contexts += [contexts[original] for original in split.originals]
        for state, invalid in split.invalid.items():
            contexts[state] = Context(contexts[state].terminals & ~invalid, contexts[state].merged)
    numbers = {context: number for number, context in enumerate(dict.fromkeys(contexts), 1)}
    by_state = array("i", map(numbers.__getitem__, contexts))
    return ContextualMachine(split.machine, split.originals, by_state, list(numbers))


def _contexts_of_states(machine: Machine) -> list[Context]:
    """For each state, the terminals for which it has an action."""
    with_action = []
    for state in machine.states:
        terminals = state.core.shifts
        for _, lookaheads in state.reduce_actions:
            terminals |= lookaheads
        with_action.append(terminals)
    for decision in machine.decisions:
        if decision.resolution.winner == ERROR:
            with_action[decision.state] &= ~(1 << decision.terminal)
    if not machine.grammar.options.first_match:
        return list(map(Context, with_action))
    by_core: dict[int, int] = {}
    for state, terminals in zip(machine.states, with_action, strict=True):
        by_core[state.core.number] = by_core.get(state.core.number, 0) | terminals
    return [
        Context(terminals, by_core[state.core.number])
        for state, terminals in zip(machine.states, with_action, strict=True)
    ]


def _find_thieves(machine: Machine, contexts: list[Context], lexer_plugin: str) -> dict[int, int]:
    """For each state that has any, the lookaheads that may be invalid and may steal another's text."""
    grammar = machine.grammar
    items = machine.collection.items
    # A token is read only after a shift, or at the start, where no lookahead is merged.
    doubtful = {}
    for number, state in enumerate(machine.states[len(grammar.starts) :], len(grammar.starts)):
        symbol_before_dot = items.next_symbol[next(iter(state.core.kernel)) - 1]
        if state.reduce_actions and symbol_before_dot < len(grammar.terminals):
            doubtful[number] = contexts[number]
    service = plugins.load_optional("lrkit.services", "thieves")
    if not (service and doubtful):
        return {}
    follow = analysis.follow(grammar, items.nullable, items.first)
    distinct = list(dict.fromkeys(doubtful.values()))
    spec = make_lexer_spec(grammar, distinct)
    try:
        found = service(spec, lexer_plugin, lambda terminal: members(follow[terminal]))
    except ValueError:  # A pattern is faulty, which is reported when the lexer is built.
        return {}
    thieves_in = {
        context: sum(1 << terminal for terminal in terminals) & context.terminals
        for context, terminals in zip(distinct, found, strict=True)
    }
    return {
        number: thieves
        for number, context in doubtful.items()
        if (thieves := thieves_in[context] & ~machine.states[number].core.shifts)
    }
