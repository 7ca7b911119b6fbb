"""Names the likely cause of a conflict, and finds a cure that is known to work."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from lrkit.automaton.machine import Machine
from lrkit.automaton.precedence import SHIFT
from lrkit.conflicts.counterexamples import Evidence
from lrkit.diagnostics.conflict import Cause
from lrkit.grammar.model import END, Grammar, Precedence


class Declaration(NamedTuple):
    """A line of precedence to add."""

    associativity: Literal["left", "right"]
    terminals: tuple[int, ...]
    before: Precedence | None = None  # a declared one that should bind tighter


# Builds the grammar again by a method, with more lines of precedence.
Rebuild = Callable[[str, Sequence[Declaration]], Machine]

# The usual order, loosest first.
_CUSTOM: tuple[tuple[Literal["left", "right"], str], ...] = (
    ("left", ","),
    ("right", "= := += -= *= /= %= -> => ? :"),
    ("left", "|| or"),
    ("left", "&& and"),
    ("right", "not"),
    ("left", "|"),
    ("left", "&"),
    ("left", "== != === !== <> < > <= >= <=> in is"),
    ("left", "<< >>"),
    ("left", ""),
    ("left", "+ - plus minus"),
    ("left", "* / % // div mod times divide mul star slash"),
    ("right", "! ~"),
    ("right", "^ ** pow"),
    ("left", ""),
)
_UNKNOWN, _POSTFIX = (place for place, (_, words) in enumerate(_CUSTOM) if not words)


def diagnose(machine: Machine, evidence: Evidence) -> Cause:
    if not evidence.real:
        return "method"
    items, productions = machine.collection.items, machine.grammar.productions
    if (
        SHIFT in evidence.items
        and evidence.ambiguous is not False
        and evidence.ruling.terminal != END
    ):
        reduced = productions[evidence.ruling.outcome.productions[0]]
        shifted = productions[items.production[evidence.items[SHIFT]]]
        read = shifted.right[: items.dot(evidence.items[SHIFT])]
        if len(reduced.right) > 1 and reduced.right[-1] >= items.terminals:
            if read == reduced.right:
                return "dangling-else"
            if read == reduced.right[-1:] or (not read and _is_operator(machine, evidence)):
                return "precedence"
    if evidence.path is None:
        return "unknown"
    return "ambiguity" if evidence.ambiguous else "lookahead"


def _is_operator(machine: Machine, evidence: Evidence) -> bool:
    """Whether the token begins a rule that stands between operands, as in `e: e op e`."""
    reduced = machine.grammar.productions[evidence.ruling.outcome.productions[0]]
    return machine.collection.items.left[evidence.items[SHIFT]] in reduced.right[1:-1]


def _last_terminal(grammar: Grammar, evidence: Evidence) -> int | None:
    right = grammar.productions[evidence.ruling.outcome.productions[0]].right
    return next((symbol for symbol in reversed(right) if symbol < len(grammar.terminals)), None)


def propose(grammar: Grammar, cause: Cause, group: Sequence[Evidence]) -> list[Declaration]:
    """Lines of precedence for the terminals of these conflicts that have none."""
    involved = [t for each in group for t in (_last_terminal(grammar, each), each.ruling.terminal)]
    unranked = [t for t in dict.fromkeys(involved) if t and not grammar.terminals[t].precedence]
    if cause == "dangling-else":
        return [Declaration("right", tuple(unranked))] if unranked else []
    lines: dict[int, list[int]] = {}
    for terminal in sorted(unranked):
        lines.setdefault(_custom_place(grammar, terminal), []).append(terminal)
    declared = [
        (terminal.precedence, place)
        for number, terminal in enumerate(grammar.terminals)
        if terminal.precedence and (place := _custom_place(grammar, number)) != _UNKNOWN
    ]
    declared.sort(key=lambda each: each[0].level)
    return [
        Declaration(
            _CUSTOM[place][0],
            tuple(lines[place]),
            next((level for level, other in declared if other > place), None),
        )
        for place in sorted(lines)
    ]


def is_guessed(grammar: Grammar, terminal: int) -> bool:
    """Whether custom gives the operator no rank."""
    return _custom_place(grammar, terminal) == _UNKNOWN


def _custom_place(grammar: Grammar, terminal: int) -> int:
    uses = [p for p in grammar.productions if p.right[:2] == (p.left, terminal)]
    if uses and all(p.right[-1] != p.left for p in uses):  # a call, an index, a member
        return _POSTFIX
    word = (grammar.terminals[terminal].text or grammar.names[terminal]).lower()
    places = (n for n, (_, words) in enumerate(_CUSTOM) if word in words.split())
    return next(places, _UNKNOWN)


def remaining(machine: Machine, rebuilt: Machine, group: Sequence[Evidence]) -> int:
    """How many of these conflicts a rebuilt automaton still has, going by token and rules."""

    def key(owner: Machine, terminal: int, productions: Sequence[int]) -> tuple[str, ...]:
        return (owner.grammar.spellings[terminal], *map(owner.grammar.show, productions))

    left = {key(rebuilt, r.terminal, r.outcome.productions) for r in rebuilt.conflicts}
    return sum(key(machine, e.ruling.terminal, e.ruling.outcome.productions) in left for e in group)
