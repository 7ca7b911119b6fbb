"""Proposes precedence declarations for the operators in a group of conflicts.

An operator's level is guessed from its text or its name, by the order that most languages use. For
`E -> E + E | E * E | id` the proposal is `%left "+"` and then `%left "*"`. It is only a guess, so
`fixes` builds the grammar again with it before showing it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from lrkit.conflicts.counterexamples import Counterexample
from lrkit.diagnostics.conflict import Cause
from lrkit.grammar.model import END, Grammar, Precedence


class Declaration(NamedTuple):
    """A line of precedence to add to the grammar.

    Attributes:
        associativity: Whether the line is %left or %right.
        terminals: The terminals that it lists.
        before: An existing level that should bind tighter, so that the new line goes before it.
            With None, the new line goes after all the existing ones.
    """

    associativity: Literal["left", "right"]
    terminals: tuple[int, ...]
    before: Precedence | None = None


class _UsualLevel(NamedTuple):
    associativity: Literal["left", "right"]
    operators: str  # Their texts or lower-case names, separated by spaces.


# The loosest comes first. An operator's *rank* is the index of its level here.
_USUAL_LEVELS = (
    _UsualLevel("left", ","),
    _UsualLevel("right", "= := += -= *= /= %= -> => ? :"),
    _UsualLevel("left", "|| or"),
    _UsualLevel("left", "&& and"),
    _UsualLevel("right", "not"),
    _UsualLevel("left", "|"),
    _UsualLevel("left", "&"),
    _UsualLevel("left", "== != === !== <> < > <= >= <=> in is"),
    _UsualLevel("left", "<< >>"),
    _UsualLevel("left", ""),  # The operators that no level lists.
    _UsualLevel("left", "+ - plus minus"),
    _UsualLevel("left", "* / % // div mod times divide mul star slash"),
    _UsualLevel("right", "! ~"),
    _UsualLevel("right", "^ ** pow"),
    _UsualLevel("left", ""),  # Postfix operators: a call, an index, a member.
)
_UNKNOWN_RANK, _POSTFIX_RANK = (
    rank for rank, level in enumerate(_USUAL_LEVELS) if not level.operators
)


def propose_declarations(
    grammar: Grammar, cause: Cause, group: Sequence[Counterexample]
) -> list[Declaration]:
    """Lines of precedence for those terminals of the conflicts that have none, loosest first."""
    # A production takes its precedence from its last terminal, so that needs one too.
    involved = []
    for example in group:
        involved.append(_last_terminal(grammar, example.first_reduction))
        involved.append(example.decision.terminal)
    undeclared = [
        terminal
        for terminal in dict.fromkeys(involved)
        if terminal is not None and terminal != END and not grammar.terminals[terminal].precedence
    ]
    if cause == "dangling-else":
        # On one %right level the shift wins, which gives the `else` to the nearest `if`.
        return [Declaration("right", tuple(undeclared))] if undeclared else []
    by_rank: dict[int, list[int]] = {}
    for terminal in sorted(undeclared):
        by_rank.setdefault(_usual_rank(grammar, terminal), []).append(terminal)
    declared_ranks = _declared_ranks(grammar)
    declarations = []
    for rank, terminals in sorted(by_rank.items()):
        tighter = (precedence for precedence, other_rank in declared_ranks if other_rank > rank)
        associativity = _USUAL_LEVELS[rank].associativity
        declarations.append(Declaration(associativity, tuple(terminals), next(tighter, None)))
    return declarations


def has_usual_rank(grammar: Grammar, terminal: int) -> bool:
    return _usual_rank(grammar, terminal) != _UNKNOWN_RANK


def _last_terminal(grammar: Grammar, production: int) -> int | None:
    right = grammar.productions[production].right
    return next((symbol for symbol in reversed(right) if symbol < len(grammar.terminals)), None)


def _declared_ranks(grammar: Grammar) -> list[tuple[Precedence, int]]:
    """The declared precedence and the usual rank of each terminal that has both, loosest first."""
    ranks = [
        (terminal.precedence, rank)
        for number, terminal in enumerate(grammar.terminals)
        if terminal.precedence and (rank := _usual_rank(grammar, number)) != _UNKNOWN_RANK
    ]
    return sorted(ranks, key=lambda pair: pair[0].level)


def _usual_rank(grammar: Grammar, terminal: int) -> int:
    # The terminal is postfix if no production `E -> E terminal ...` ends in another `E`.
    uses = [use for use in grammar.productions if use.right[:2] == (use.left, terminal)]
    if uses and all(use.right[-1] != use.left for use in uses):
        return _POSTFIX_RANK
    word = (grammar.terminals[terminal].text or grammar.names[terminal]).lower()
    for rank, level in enumerate(_USUAL_LEVELS):
        if word in level.operators.split():
            return rank
    return _UNKNOWN_RANK
