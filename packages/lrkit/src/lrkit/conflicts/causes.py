"""Names the likely cause of a conflict, from its items and its counterexample.

    method          No input calls for both actions, so the method created the conflict.
    dangling-else   One production is a prefix of another: `if E S •` and `if E S • else S`.
    precedence      An operand stands between two operators: `E + E •` and `E • * E`.
    unknown         No examples were looked for, or the search for them gave up.
    ambiguity       The search found a sentence with two derivations.
    lookahead       The search found no such sentence, so more lookahead may be needed.

The first line that applies gives the cause.
"""

from __future__ import annotations

from lrkit.automaton.machine import Machine
from lrkit.automaton.precedence import SHIFT
from lrkit.conflicts.counterexamples import Counterexample
from lrkit.diagnostics.conflict import Cause
from lrkit.grammar.model import END


def diagnose(machine: Machine, example: Counterexample) -> Cause:
    if example.caused_by_method:
        return "method"
    if cause := _match_known_pattern(machine, example):
        return cause
    if example.prefix is None or example.gave_up:
        return "unknown"
    return "ambiguity" if example.ambiguous else "lookahead"


def _match_known_pattern(machine: Machine, example: Counterexample) -> Cause | None:
    """Recognises the two shift/reduce ambiguities that a precedence declaration can settle."""
    if SHIFT not in example.items or example.ambiguous is False or example.decision.terminal == END:
        return None
    items = machine.collection.items
    productions = machine.grammar.productions
    reduced = productions[example.first_reduction].right
    # Both patterns have something before a nonterminal at the end of the reduced production.
    if len(reduced) < 2 or reduced[-1] < items.terminal_count:
        return None
    shift_item = example.items[SHIFT]
    before_dot = productions[items.production[shift_item]].right[: items.dot(shift_item)]
    if before_dot == reduced:
        return "dangling-else"
    # The token may also begin a rule that stands between the operands, such as `op` in `e: e op e`.
    begins_operator_rule = not before_dot and items.left[shift_item] in reduced[1:-1]
    if before_dot == reduced[-1:] or begins_operator_rule:
        return "precedence"
    return None
