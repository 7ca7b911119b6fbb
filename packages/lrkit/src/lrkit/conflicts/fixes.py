"""Suggests a fix for a group of conflicts that have one cause.

New declarations are shown only if a build with them no longer has those conflicts.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lrkit.automaton.machine import Decision, Machine
from lrkit.conflicts.counterexamples import Counterexample
from lrkit.conflicts.notation import Notation
from lrkit.conflicts.precedence_guess import Declaration, has_usual_rank, propose_declarations
from lrkit.diagnostics.conflict import Cause
from lrkit.diagnostics.errors import GrammarError
from lrkit.grammar.model import Grammar

# Builds the grammar again with the named method, after adding some declarations to it.
Rebuild = Callable[[str, Sequence[Declaration]], Machine]


class SuggestedFix(NamedTuple):
    """What to tell the author about a group of conflicts.

    Attributes:
        summary: The cause, for the first line of the diagnostic.
        help: What to do about it.
        lines: Declarations to add to the grammar. A build with them has shown that they work.
    """

    summary: str
    help: str
    lines: tuple[str, ...] = ()


def suggest_fix(
    machine: Machine,
    notation: Notation,
    cause: Cause,
    group: Sequence[Counterexample],
    rebuild: Rebuild | None,
) -> SuggestedFix:
    """Without `rebuild`, nothing can be checked, so no declaration is suggested."""
    if cause == "method":
        return _suggest_stronger_method(machine, rebuild)
    if cause == "unknown" and group[0].gave_up:
        help = "the grammar may be ambiguous, or need more lookahead"
        if machine.method not in ("ielr", "lr1"):
            help += "; --method ielr shows whether the method is at fault"
        return SuggestedFix("the search for its cause gave up", help)
    if cause == "unknown":
        return SuggestedFix(
            "no cause was looked for", "check again with examples to learn the cause"
        )
    if cause == "ambiguity":
        return SuggestedFix(
            "the grammar is ambiguous",
            "the same text can be derived in both ways; change the rules so that only one remains",
        )
    if cause == "lookahead":
        return _suggest_later_choice(machine.grammar, group[0])
    return _suggest_precedence(machine, notation, cause, group, rebuild)


def _suggest_stronger_method(machine: Machine, rebuild: Rebuild | None) -> SuggestedFix:
    summary = {
        "lr0": "lr0 reduces without looking at the next token",
        "slr": "slr reduces on every token that can follow the rule anywhere",
    }.get(machine.method, f"{machine.method} merges states whose lookaheads differ")
    stronger = "lr1" if machine.method == "ielr" else "ielr"
    rebuilt = _try_rebuild(rebuild, stronger, ())
    if rebuilt is not None and not rebuilt.conflicts:
        reason = f"the grammar is not at fault: {stronger} has none"
    else:
        reason = "no input calls for both actions here"
    return SuggestedFix(summary, f"{reason}; use --method {stronger}")


def _suggest_later_choice(grammar: Grammar, example: Counterexample) -> SuggestedFix:
    """Suggests how to remove the early reduction, so that the parser can read on before it chooses."""
    if example.ambiguous is None:
        summary = "more lookahead is needed, or the grammar is ambiguous"
    else:
        summary = "one token of lookahead is not enough"
    reduced = grammar.productions[example.first_reduction]
    rule = grammar.rule(reduced.left)
    name = grammar.as_written(rule.owner or rule.name)
    if not reduced.right:
        empty = grammar.spellings[reduced.left]
        change = f"drop the empty alternative of {empty}, and make it optional where it is used"
    elif rule.owner:  # It is a helper rule, which the author never wrote.
        change = f"write the repetitions in {name} and its rival alike, so that they share one list"
    else:
        change = f"write {name} out where it is used, or let both uses share one rule"
    token = grammar.spellings[example.decision.terminal]
    return SuggestedFix(
        summary, f"the parser must choose on seeing {token}; to put that off, {change}"
    )


def _suggest_precedence(
    machine: Machine,
    notation: Notation,
    cause: Cause,
    group: Sequence[Counterexample],
    rebuild: Rebuild | None,
) -> SuggestedFix:
    grammar = machine.grammar
    reduced = grammar.productions[group[0].first_reduction]
    if cause == "dangling-else":
        token = grammar.spellings[group[0].decision.terminal]
        rule = grammar.rule(reduced.left)
        name = grammar.as_written(rule.owner or rule.name)
        summary = f"a dangling {token} could belong to the inner or the outer {name}"
    else:
        summary = "operators have no precedence"
    if declarations := propose_declarations(grammar, cause, group):
        rebuilt = _try_rebuild(rebuild, machine.method, declarations)
        if rebuilt is not None and not _any_conflict_remains(grammar, group, rebuilt):
            lines = tuple(map(notation.declaration, declarations))
            return SuggestedFix(
                summary, _how_to_declare(notation, cause, group, declarations), lines
            )
    if any(symbol < len(grammar.terminals) for symbol in reduced.right):
        help = "rank the tokens with %left, %right or %nonassoc"
        if not notation.is_textbook:
            help += ", and an alternative with %prec"
    else:
        help = "precedence comes from a token in the alternative itself: write the operators there"
        if not notation.is_textbook:
            help += ', as in ("+" | "-"), or give it %prec'
    return SuggestedFix(summary, help)


def _try_rebuild(
    rebuild: Rebuild | None, method: str, declarations: Sequence[Declaration]
) -> Machine | None:
    if rebuild is None:
        return None
    try:
        return rebuild(method, declarations)
    except GrammarError:  # The build has passed a limit, such as that of states.
        return None


def _any_conflict_remains(
    grammar: Grammar, group: Sequence[Counterexample], rebuilt: Machine
) -> bool:
    remaining = {_conflict_key(rebuilt.grammar, decision) for decision in rebuilt.conflicts}
    return any(_conflict_key(grammar, example.decision) in remaining for example in group)


def _conflict_key(grammar: Grammar, decision: Decision) -> tuple[str, ...]:
    """The text of a conflict's token and productions. Their numbers may differ between builds."""
    productions = map(grammar.format_production, decision.resolution.productions)
    return (grammar.spellings[decision.terminal], *productions)


def _how_to_declare(
    notation: Notation,
    cause: Cause,
    group: Sequence[Counterexample],
    declarations: Sequence[Declaration],
) -> str:
    """The sentence that introduces the suggested declarations."""
    grammar = notation.grammar
    spellings = grammar.spellings
    help = notation.how_to_add
    if grammar.precedences:
        help += " after the other precedence lines"
    exceptions = [
        f"that of {spellings[declaration.terminals[0]]} before line {declaration.before.span.line}"
        for declaration in declarations
        if declaration.before
    ]
    if exceptions:
        help += f", but {' and '.join(exceptions)}"
    if cause == "dangling-else":
        return f"{help}, so that the nearest one takes it:"
    if len(declarations) > 1 or grammar.precedences:
        help += "; a later line binds tighter"
        guessed = [
            spellings[terminal]
            for declaration in declarations
            for terminal in declaration.terminals
            if not has_usual_rank(grammar, terminal)
        ]
        if guessed:
            help += f", and the place of {' '.join(guessed)} is a guess"
    # An operator that is both prefix and infix, as `-` is, gets only one level from a declaration.
    right_sides = [grammar.productions[example.first_reduction].right for example in group]
    infix = {right[1] for right in right_sides if len(right) == 3}
    also_prefix = [right[0] for right in right_sides if len(right) == 2 and right[0] in infix]
    if also_prefix and not notation.is_textbook:
        help += f" (a prefix {spellings[also_prefix[0]]} needs %prec for a rank of its own)"
    return f"{help}:"
