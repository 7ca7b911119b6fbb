"""Which action wins where a state has several for one terminal. The rules are yacc's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from lrkit.automaton.collection import Collection, State
from lrkit.grammar.model import END, Grammar, members

MAX_CLAIMS = 500_000

SHIFT, ERROR = -1, -2  # the winners that are not productions

Verdict = Literal["shift", "reduce", "error"] | None

_ON_A_TIE: dict[str, Verdict] = {"left": "reduce", "right": "shift", "nonassoc": "error"}


class Claim(NamedTuple):
    """A reduction that competes."""

    production: int
    verdict: Verdict  # what precedence says of it against the shift
    priority: int
    tied: bool  # whether it is level with the shift under %precedence, which settles nothing


class Outcome(NamedTuple):
    winner: int
    # What no declaration ruled out. More than one action is a conflict.
    shift: bool
    productions: tuple[int, ...]
    settled: tuple[Claim, ...]  # those on which precedence, or else priority, ruled


class Contest(NamedTuple):
    shift: bool
    claims: tuple[Claim, ...]

    def decide(self) -> Outcome:
        shift, forbidden = self.shift, False
        standing, settled = [], []
        for claim in self.claims:
            verdict = claim.verdict if shift else None
            if verdict:
                settled.append(claim)
                shift = verdict == "shift"
                forbidden |= verdict == "error"
            if verdict in (None, "reduce"):
                standing.append(claim)
        top = max((claim.priority for claim in standing), default=0)
        settled += [claim._replace(verdict=None) for claim in standing if claim.priority < top]
        productions = tuple(claim.production for claim in standing if claim.priority == top)
        winner = ERROR if forbidden else SHIFT if shift else productions[0]
        return Outcome(winner, shift, productions, tuple(settled))


def verdict(grammar: Grammar, production: int, terminal: int) -> Verdict:
    own, rival = grammar.productions[production].precedence, grammar.terminals[terminal].precedence
    if own is None or rival is None:
        return None
    if own.level == rival.level:
        return _ON_A_TIE.get(rival.associativity)
    return "reduce" if own.level > rival.level else "shift"


def _tied(grammar: Grammar, production: int, terminal: int) -> bool:
    own, rival = grammar.productions[production].precedence, grammar.terminals[terminal].precedence
    return bool(own and rival and own.level == rival.level and own.associativity == "precedence")


def _contested(grammar: Grammar, state: State) -> tuple[list[tuple[int, int]], int, int]:
    """The reductions, the terminals that are shifted, and those with several actions."""
    reductions = [each for each in state.reductions if each[0] >= len(grammar.starts)]
    if not reductions:
        return [], 0, 0
    terminals = len(grammar.terminals)
    shifts = sum(1 << symbol for symbol in state.transitions if symbol < terminals)
    if len(reductions) < len(state.reductions):
        shifts |= 1 << END
    taken, contested = shifts, 0
    for _, lookaheads in reductions:
        contested |= taken & lookaheads
        taken |= lookaheads
    return reductions, shifts, contested


def count_claims(collection: Collection, states: Iterable[State]) -> None:
    """Stops a build with too many to decide. Counting takes far less than deciding."""
    total = 0
    for state in states:
        reductions, _, contested = _contested(collection.grammar, state)
        total += sum((lookaheads & contested).bit_count() for _, lookaheads in reductions)
        if total > MAX_CLAIMS:
            advice = "give the operators of each level a rule of their own, or try another method"
            raise collection.past(f"{MAX_CLAIMS:,} reductions in conflict", advice)


def contests(grammar: Grammar, state: State) -> Iterator[tuple[int, Contest]]:
    """Each terminal for which the state has several actions. Accepting counts as a shift."""
    reductions, shifts, contested = _contested(grammar, state)
    for terminal in members(contested):
        shift = bool(shifts >> terminal & 1)
        claims = tuple(
            Claim(
                production,
                verdict(grammar, production, terminal) if shift else None,
                grammar.rule(grammar.productions[production].left).priority,
                shift and _tied(grammar, production, terminal),
            )
            for production, lookaheads in reductions
            if lookaheads >> terminal & 1
        )
        yield terminal, Contest(shift, claims)
