"""Chooses one action where a state has several for one terminal.

The rules are those of yacc, with priorities added:

1. Precedence compares each reduction with the shift, if both the production and the terminal have
   one. The higher level wins. On one level, %left reduces, %right shifts, %nonassoc makes the
   terminal a syntax error, and %precedence settles nothing.
2. Of the reductions that remain, only those whose rule has the highest priority are kept.
3. If several actions still remain, the grammar has a conflict that its author is told of. The shift
   wins it, or else the earliest production.

For example, the state with `E -> E + E •` and `E -> E • * E` can reduce or shift on `*`. If `*` has
a higher precedence than `+`, the first rule chooses the shift, and no conflict remains.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from lrkit.automaton.collection import Collection, State
from lrkit.grammar.model import END, Grammar, members

MAX_CONFLICTING_REDUCTIONS = (
    500_000  # Reductions in conflict, counted once for each state and terminal.
)

# An action is the number of a production to reduce by, or one of these two.
SHIFT = -1
ERROR = -2

# What precedence chooses between a reduction and a shift; None if it does not choose.
Verdict = Literal["shift", "reduce", "error"] | None

_BY_ASSOCIATIVITY: dict[str, Verdict] = {"left": "reduce", "right": "shift", "nonassoc": "error"}


class Reduction(NamedTuple):
    """One of the reductions in an `ActionConflict`.

    Attributes:
        production: The production to reduce by.
        verdict: What precedence chooses between this reduction and the shift, if there is a shift.
        priority: The priority of the production's rule.
        tied: Whether it is on the same level as the shift under %precedence, which settles nothing.
    """

    production: int
    verdict: Verdict
    priority: int
    tied: bool


class Resolution(NamedTuple):
    """The result of applying precedence and priority to an `ActionConflict`.

    Attributes:
        winner: The action that goes into the table: a production, SHIFT or ERROR.
        shift_remains: Whether there is a shift that no declaration ruled out.
        productions: The reductions that no declaration ruled out, in grammar order.
        settled: The reductions that precedence compared with the shift, and then those that lost
            to a higher priority. The latter have None as their verdict.
    """

    winner: int
    shift_remains: bool
    productions: tuple[int, ...]
    settled: tuple[Reduction, ...]


class ActionConflict(NamedTuple):
    """The actions that a state has for one terminal, before any declaration is applied.

    It names neither the state nor the terminal, so conflicts that must be resolved alike are equal.
    The reductions are in grammar order.
    """

    has_shift: bool
    reductions: tuple[Reduction, ...]

    def resolve(self) -> Resolution:
        shift_remains = self.has_shift
        is_error = False
        remaining = []
        settled = []
        for reduction in self.reductions:
            # Once the shift is ruled out, the later reductions are not compared with it.
            verdict = reduction.verdict if shift_remains else None
            if verdict:
                settled.append(reduction)
                shift_remains = verdict == "shift"
                is_error |= verdict == "error"
            if verdict in (None, "reduce"):
                remaining.append(reduction)
        highest = max((reduction.priority for reduction in remaining), default=0)
        productions = []
        for reduction in remaining:
            if reduction.priority == highest:
                productions.append(reduction.production)
            else:
                settled.append(reduction._replace(verdict=None))
        if is_error:
            winner = ERROR
        elif shift_remains:
            winner = SHIFT
        else:
            winner = productions[0]
        return Resolution(winner, shift_remains, tuple(productions), tuple(settled))


def action_conflicts(
    collection: Collection, states: Sequence[State]
) -> Iterator[tuple[int, Iterator[tuple[int, ActionConflict]]]]:
    """Yields the number of each state that has several actions for a terminal, and its conflicts.

    It first stops a build that has too many, since counting them is far quicker than resolving them.
    """
    start_count = collection.start_count
    conflicting_terminals = {}
    total = 0
    for number, state in enumerate(states):
        with_action = state.core.shifts
        conflicting = 0
        for _, lookaheads in state.reduce_actions:
            if with_action:
                conflicting |= with_action & lookaheads
                with_action |= lookaheads
            else:
                with_action = lookaheads
        if conflicting:
            conflicting_terminals[number] = conflicting
            for production, lookaheads in state.reduce_actions:
                if production >= start_count:
                    total += (lookaheads & conflicting).bit_count()
    if total > MAX_CONFLICTING_REDUCTIONS:
        limit = f"{MAX_CONFLICTING_REDUCTIONS:,} reductions in conflict"
        advice = "give the operators of each level a rule of their own, or try another method"
        raise collection.limit_error(limit, advice)
    for number, conflicting in conflicting_terminals.items():
        yield number, _conflicts_of_state(collection.grammar, states[number], conflicting)


def _conflicts_of_state(
    grammar: Grammar, state: State, conflicting: int
) -> Iterator[tuple[int, ActionConflict]]:
    """The actions for each of these terminals. Accepting counts as a shift of the end of the input."""
    shifts = state.core.shifts
    reducing: dict[int, list[int]] = {}
    for production, lookaheads in state.reduce_actions:
        if production < len(grammar.starts):
            shifts |= 1 << END
            continue
        for terminal in members(lookaheads & conflicting):
            reducing.setdefault(terminal, []).append(production)
    for terminal, productions in sorted(reducing.items()):
        has_shift = bool(shifts >> terminal & 1)
        reductions = [_make_reduction(grammar, p, terminal, has_shift) for p in productions]
        yield terminal, ActionConflict(has_shift, tuple(reductions))


def _make_reduction(grammar: Grammar, production: int, terminal: int, has_shift: bool) -> Reduction:
    of_production = grammar.productions[production].precedence
    of_terminal = grammar.terminals[terminal].precedence
    verdict: Verdict = None
    tied = False
    if has_shift and of_production and of_terminal:
        if of_production.level == of_terminal.level:
            verdict = _BY_ASSOCIATIVITY.get(of_terminal.associativity)
            tied = of_production.associativity == "precedence"
        else:
            verdict = "reduce" if of_production.level > of_terminal.level else "shift"
    priority = grammar.rule(grammar.productions[production].left).priority
    return Reduction(production, verdict, priority, tied)
