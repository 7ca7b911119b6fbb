"""What to tell the author about a group of conflicts with one cause."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from lrkit.automaton.machine import Machine
from lrkit.conflicts.causes import Declaration, Rebuild, is_guessed, propose, remaining
from lrkit.conflicts.counterexamples import Evidence
from lrkit.conflicts.notation import Notation
from lrkit.diagnostics.conflict import Cause
from lrkit.diagnostics.errors import GrammarError


class Advice(NamedTuple):
    summary: str
    help: str
    fix: tuple[str, ...] = ()  # lines to add, with which a rebuild lost these conflicts


def advise(
    machine: Machine,
    notation: Notation,
    cause: Cause,
    group: Sequence[Evidence],
    rebuild: Rebuild | None,
) -> Advice:
    """Without `rebuild`, nothing can be checked, so no declaration is suggested."""
    grammar, first = machine.grammar, group[0]
    token = grammar.spellings[first.ruling.terminal]
    reduced = grammar.productions[first.ruling.outcome.productions[0]]
    rule = grammar.rule(reduced.left)
    if cause == "method":
        return _weak_method(machine, group, rebuild)
    if cause == "unknown":
        return Advice("no cause was looked for", "check again with examples to learn the cause")
    if cause == "ambiguity":
        return Advice(
            "the grammar is ambiguous",
            "the same text can be derived in both ways; change the rules so that only one remains",
        )
    if cause == "lookahead":
        summary = "one token of lookahead is not enough"
        if first.ambiguous is None:
            summary = "more lookahead is needed, or the grammar is ambiguous"
        if not reduced.right:
            cure = (
                f"drop the empty alternative of {rule.name}, and make it optional where it is used"
            )
        elif rule.owner:
            cure = f"write the repetitions in {rule.owner} and its rival alike, so that they share one list"
        else:
            cure = f"write {rule.name} out where it is used, or let both uses share one rule"
        return Advice(summary, f"the parser must choose on seeing {token}; to put that off, {cure}")
    summary = "operators have no precedence"
    if cause == "dangling-else":
        summary = (
            f"a dangling {token} could belong to the inner or the outer {rule.owner or rule.name}"
        )
    if lines := _checked_lines(machine, cause, group, rebuild):
        fix = tuple(map(notation.declaration, lines))
        return Advice(summary, _how_to_declare(notation, cause, group, lines), fix)
    if any(symbol < len(grammar.terminals) for symbol in reduced.right):
        cure = "rank the tokens with %left, %right or %nonassoc"
        cure += "" if notation.textbook else ", and an alternative with %prec"
    else:
        cure = "precedence comes from a token in the alternative itself: write the operators there"
        cure += "" if notation.textbook else ', as in ("+" | "-"), or give it %prec'
    return Advice(summary, cure)


def _checked_lines(
    machine: Machine, cause: Cause, group: Sequence[Evidence], rebuild: Rebuild | None
) -> list[Declaration]:
    lines = propose(machine.grammar, cause, group)
    if not lines or rebuild is None:
        return []
    try:
        return [] if remaining(machine, rebuild(machine.method, lines), group) else lines
    except GrammarError:  # past the limit of states
        return []


def _how_to_declare(
    notation: Notation, cause: Cause, group: Sequence[Evidence], lines: Sequence[Declaration]
) -> str:
    grammar, advice = notation.grammar, notation.how_to_add
    if grammar.levels:
        advice += " after the other precedence lines"
    if earlier := [
        f"that of {grammar.spellings[line.terminals[0]]} before line {line.before.span.line}"
        for line in lines
        if line.before
    ]:
        advice += f", but {' and '.join(earlier)}"
    if cause == "dangling-else":
        return f"{advice}, so that the nearest one takes it:"
    if len(lines) > 1 or grammar.levels:
        advice += "; a later line binds tighter"
        ranked = (terminal for line in lines for terminal in line.terminals)
        if guessed := [grammar.spellings[t] for t in ranked if is_guessed(grammar, t)]:
            advice += f", and the place of {' '.join(guessed)} is a guess"
    rights = [grammar.productions[each.ruling.outcome.productions[0]].right for each in group]
    infix = {right[1] for right in rights if len(right) == 3}
    signs = [right[0] for right in rights if len(right) == 2 and right[0] in infix]
    if signs and not notation.textbook:
        advice += f" (a prefix {grammar.spellings[signs[0]]} needs %prec for a rank of its own)"
    return f"{advice}:"


def _weak_method(machine: Machine, group: Sequence[Evidence], rebuild: Rebuild | None) -> Advice:
    summary = {
        "lr0": "lr0 reduces without looking at the next token",
        "slr": "slr reduces on every token that can follow the rule anywhere",
    }.get(machine.method, f"{machine.method} merges states whose lookaheads differ")
    better = "lr1" if machine.method == "ielr" else "ielr"
    try:
        rebuilt = rebuild(better, ()) if rebuild else None
    except GrammarError:  # past the limit of states
        rebuilt = None
    if rebuilt is not None and not rebuilt.conflicts:
        return Advice(
            summary, f"the grammar is not at fault: {better} has none; use --method {better}"
        )
    return Advice(summary, f"no input calls for both actions here; use --method {better}")
