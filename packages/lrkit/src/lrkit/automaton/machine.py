"""The finished automaton: the states of one method, with one action chosen for each terminal.

A method is a plugin: a function from a `Collection` to a list of states. It leaves conflicting
actions in its states, and this module resolves them, in the same way for all methods.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

from lrkit._copied import plugins
from lrkit.automaton.collection import Collection, State, number_breadth_first, renumber
from lrkit.automaton.precedence import SHIFT, Resolution, action_conflicts
from lrkit.grammar.model import Grammar


class Decision(NamedTuple):
    """The choice that was made where a state has several actions for a terminal."""

    state: int
    terminal: int
    resolution: Resolution

    @property
    def shift_reduce(self) -> int:
        """The count of shift/reduce conflicts that remain here: 0 or 1."""
        return int(self.resolution.shift_remains and bool(self.resolution.productions))

    @property
    def reduce_reduce(self) -> int:
        """The count of reduce/reduce conflicts that remain here: one for each extra reduction."""
        return max(len(self.resolution.productions) - 1, 0)


class Machine:
    """An LR automaton, from which the parse table, the conflict reports and the views are made.

    Attributes:
        collection: The LR(0) item sets that it was built from.
        method: The name of the method that built it.
        states: The states. A shift that precedence ruled out is removed from their transitions.
            A reduction that lost is still among their reduce actions, so `decisions` overrides those.
        decisions: One for each state and terminal with several actions, in order of state.
    """

    def __init__(
        self, collection: Collection, method: str, states: list[State], decisions: list[Decision]
    ) -> None:
        self.collection = collection
        self.method = method
        self.states = states
        self.decisions = decisions

    @property
    def grammar(self) -> Grammar:
        return self.collection.grammar

    @cached_property
    def conflicts(self) -> list[Decision]:
        """The decisions in which the declarations left more than one action."""
        return [
            decision
            for decision in self.decisions
            if decision.shift_reduce or decision.reduce_reduce
        ]


def build_machine(collection: Collection, method: str) -> Machine:
    states: list[State] = plugins.load("lrkit.methods", method)(collection)
    decisions = []
    removed_a_shift = False
    for number, conflicts in action_conflicts(collection, states):
        state = states[number]
        lost_shifts = set()
        for terminal, conflict in conflicts:
            resolution = conflict.resolve()
            decisions.append(Decision(number, terminal, resolution))
            if resolution.winner != SHIFT and terminal in state.transitions:
                lost_shifts.add(terminal)
        if lost_shifts:
            transitions = {
                symbol: target
                for symbol, target in state.transitions.items()
                if symbol not in lost_shifts
            }
            states[number] = state._replace(transitions=transitions)
            removed_a_shift = True
    machine = Machine(collection, method, states, decisions)
    if removed_a_shift and not collection.grammar.options.keep_unreachable_states:
        return _without_unreachable_states(machine)
    return machine


def _without_unreachable_states(machine: Machine) -> Machine:
    """Drops the states that only a removed shift led to, and their conflicts, as Bison does."""
    all_transitions = [state.transitions for state in machine.states]
    reachable = number_breadth_first(all_transitions, machine.collection.start_count)
    if len(reachable) == len(machine.states):
        return machine
    # The states that stay keep their order.
    new_numbers = {old: new for new, old in enumerate(sorted(reachable))}
    states = []
    for old in new_numbers:
        state = machine.states[old]
        states.append(state._replace(transitions=renumber(state.transitions, new_numbers)))
    decisions = [
        decision._replace(state=new_numbers[decision.state])
        for decision in machine.decisions
        if decision.state in new_numbers
    ]
    return Machine(machine.collection, machine.method, states, decisions)
