"""The finished automaton: one method's states, with every contest between actions decided."""

from __future__ import annotations

from attrs import evolve, frozen

from lrkit._copied import plugins
from lrkit.automaton.collection import Collection, State, reachable
from lrkit.automaton.precedence import SHIFT, Outcome, contests, count_claims
from lrkit.grammar.model import Grammar


@frozen
class Ruling:
    state: int
    terminal: int
    outcome: Outcome

    @property
    def shift_reduce(self) -> int:
        return int(self.outcome.shift and bool(self.outcome.productions))

    @property
    def reduce_reduce(self) -> int:
        return max(len(self.outcome.productions) - 1, 0)


@frozen(eq=False)
class Machine:
    collection: Collection
    method: str
    states: list[State]  # without the shifts that precedence ruled out
    decisions: list[Ruling]

    @property
    def grammar(self) -> Grammar:
        return self.collection.grammar

    @property
    def conflicts(self) -> list[Ruling]:
        return [ruling for ruling in self.decisions if ruling.shift_reduce or ruling.reduce_reduce]


def build_machine(collection: Collection, method: str) -> Machine:
    states: list[State] = plugins.load("lrkit.methods", method)(collection)
    count_claims(collection, states)
    rulings, cut = [], False
    for number, state in enumerate(states):
        own = [Ruling(number, t, each.decide()) for t, each in contests(collection.grammar, state)]
        lost = {r.terminal for r in own if r.outcome.winner != SHIFT} & state.transitions.keys()
        if lost:
            kept = {s: target for s, target in state.transitions.items() if s not in lost}
            states[number], cut = evolve(state, transitions=kept), True
        rulings += own
    machine = Machine(collection, method, states, rulings)
    if cut and not collection.grammar.options.keep_unreachable_states:
        return _without_unreachable(machine)
    return machine


def _without_unreachable(machine: Machine) -> Machine:
    """Drops the states that only a lost shift led to, and their conflicts, as Bison does."""
    states = machine.states
    alive = reachable([state.transitions for state in states], machine.collection.starts)
    if len(alive) == len(states):
        return machine
    numbers = {old: new for new, old in enumerate(sorted(alive))}
    return evolve(
        machine,
        states=[
            evolve(state, transitions={s: numbers[t] for s, t in state.transitions.items()})
            for state in map(states.__getitem__, numbers)
        ],
        decisions=[
            evolve(r, state=numbers[r.state]) for r in machine.decisions if r.state in numbers
        ],
    )
