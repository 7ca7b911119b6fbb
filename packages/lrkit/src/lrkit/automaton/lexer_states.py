"""Copies the states of an automaton, so that a contextual lexer chooses as it would under `lr1`.

Under `%contextual`, the lexer chooses among the terminals for which the current state has an action.
A merged state has the lookaheads of all the paths that reach it, so some of them may not be valid.
That is harmless, unless such a terminal is a *thief*: one that wins a text from a valid terminal. Take

    s: (pair | item)*;   pair: "<" key "=" item ">";   item: key | BARE;   key: Q;

The state `key: Q •` has the lookaheads "=" and BARE, though after "<" only "=" is valid. If BARE
matches "=v", it steals the "=". So the state gets a copy, and in one of the two BARE is left out.

The method is that of canonical LR(1), but only for the thieves, and only in the items from which they
can reach a state where they steal. It runs after the conflicts are resolved, and a copy has the same
actions as its original. So the conflicts, and their counts, do not depend on the lexer.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from lrkit.automaton.collection import State
from lrkit.automaton.machine import Decision, Machine
from lrkit.grammar.model import members


class LexerStates(NamedTuple):
    """An automaton with the copies that its lexer needs.

    Attributes:
        machine: The original states, under their own numbers, and then the copies.
        originals: For each copy, the number of its original.
        invalid: For some of the states, the bitset of the thieves that the lexer must leave out.
    """

    machine: Machine
    originals: list[int]
    invalid: dict[int, int]


def split_for_lexer(machine: Machine, thieves: Mapping[int, int]) -> LexerStates:
    """`thieves` has a bitset for each state in which a lookahead of a reduction may steal."""
    collection = machine.collection
    tracked = _tracked_lookaheads(machine, thieves)
    states = list(machine.states)
    originals: list[int] = []
    invalid = {}
    # For each state that tracks lookaheads, the number of its version for each value of them.
    versions: dict[int, dict[tuple[int, ...], int]] = {number: {} for number in tracked}
    # An entry is the number of a version, that of its original, and its kernel's lookaheads.
    queue = [
        (number, number, state.kernel_lookaheads)
        for number, state in enumerate(states)
        if number not in tracked or number < collection.start_count
    ]
    for number, original, kernel_lookaheads in queue:  # The queue grows during the loop.
        state = machine.states[original]
        to_redirect = [pair for pair in state.transitions.items() if pair[1] in tracked]
        if not (to_redirect or original in thieves):
            continue
        slot_lookaheads = state.core.slot_lookaheads(kernel_lookaheads)
        if original in thieves:
            valid = 0
            for _, slot in state.core.reductions:
                valid |= slot_lookaheads[slot]
            invalid[number] = thieves[original] & ~valid
        transitions = dict(state.transitions)
        for symbol, target in to_redirect:
            kernel = machine.states[target].core.kernel
            arriving = tuple(
                [
                    mask and mask & slot_lookaheads[collection.slot(state.core, item - 1)]
                    for item, mask in zip(kernel, tracked[target], strict=True)
                ]
            )
            known = versions[target]
            if arriving not in known:
                known[arriving] = len(states) if known else target
                if len(known) > 1:
                    collection.check_state_count(len(states), "the method lalr makes fewer")
                    states.append(machine.states[target])
                    originals.append(target)
                queue.append((known[arriving], target, arriving))
            transitions[symbol] = known[arriving]
        states[number] = state._replace(transitions=transitions)
    return LexerStates(_with_copies(machine, states, originals), originals, invalid)


def _tracked_lookaheads(machine: Machine, thieves: Mapping[int, int]) -> dict[int, list[int]]:
    """For each kernel item, the thieves that can pass from it to a state where they steal.

    A state in which there are none is left out.
    """
    states = machine.states
    predecessors: list[list[int]] = [[] for _ in states]
    for number, state in enumerate(states):
        for target in state.transitions.values():
            predecessors[target].append(number)
    tracked: dict[int, list[int]] = {}
    pending: dict[tuple[int, int], int] = {}  # What a kernel item has yet to pass backwards.

    def track(number: int, slot: int, terminals: int) -> None:
        state = states[number]
        kernel_size = len(state.core.kernel)
        kernel_slots = 1 << slot
        if slot >= kernel_size:
            spontaneous, kernel_slots = state.core.closure_sources[slot - kernel_size]
            terminals &= ~spontaneous
        for kernel_slot in members(kernel_slots if terminals else 0):
            if present := terminals & state.kernel_lookaheads[kernel_slot]:
                masks = tracked.get(number) or tracked.setdefault(number, [0] * kernel_size)
                if new := present & ~masks[kernel_slot]:
                    masks[kernel_slot] |= new
                    pending[number, kernel_slot] = pending.get((number, kernel_slot), 0) | new

    for number, terminals in thieves.items():
        for _, slot in states[number].core.reductions:
            track(number, slot, terminals)
    while pending:
        number, slot = key = next(iter(pending))
        terminals = pending.pop(key)
        item = list(states[number].core.kernel)[slot]
        for source in predecessors[number]:
            track(source, machine.collection.slot(states[source].core, item - 1), terminals)
    return tracked


def _with_copies(machine: Machine, states: list[State], originals: list[int]) -> Machine:
    """The automaton with these states, in which each copy has the decisions of its original."""
    decisions_of: dict[int, list[Decision]] = {}
    for decision in machine.decisions:
        decisions_of.setdefault(decision.state, []).append(decision)
    copied = [
        decision._replace(state=number)
        for number, original in enumerate(originals, len(machine.states))
        for decision in decisions_of.get(original, ())
    ]
    return Machine(machine.collection, machine.method, states, machine.decisions + copied)
