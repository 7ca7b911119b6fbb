"""Removes a grammar's useless productions, and warns of useless rules, unused tokens and cycles.

A rule is unproductive if it derives no string of terminals, like `a: a "x"`. It is unreachable if no
derivation from a start rule uses it. The productions with an unproductive symbol are removed first,
because that can make more rules unreachable.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Literal

from lrkit.diagnostics.errors import Diagnostic, GrammarError
from lrkit.grammar import analysis
from lrkit.grammar.digraph_kernel import transitive_closure
from lrkit.grammar.model import RESERVED_TERMINALS, Grammar, Rule
from lrkit.grammar.terminals import RECOVERY_TOKEN


def prune(grammar: Grammar) -> tuple[Grammar, list[Diagnostic]]:
    """The grammar without its useless productions, and the warnings. Symbols keep their numbers.

    Raises GrammarError if a start rule is unproductive.
    """
    productive = analysis.productive(grammar)
    usable = [productive.issuperset(production.right) for production in grammar.productions]
    reachable = analysis.reachable(grammar, usable)
    findings = list(_useless_rules(grammar, productive, reachable))
    if any(finding.severity == "error" for finding in findings):
        raise GrammarError(findings)
    findings += _unused_tokens(grammar)
    useful = [
        production
        for production, is_usable in zip(grammar.productions, usable, strict=True)
        if is_usable and production.left in reachable
    ]
    if len(useful) < len(grammar.productions):
        grammar = grammar.with_productions(tuple(useful))
    findings += _cycles(grammar)
    return grammar, findings


def _useless_rules(
    grammar: Grammar, productive: Collection[int], reachable: Collection[int]
) -> Iterator[Diagnostic]:
    reachable_before_pruning = reachable
    if len(productive) < len(grammar.names):
        reachable_before_pruning = analysis.reachable(grammar, [True] * len(grammar.productions))
    # The author did not write the augmented rules or the helper rules, so they are not reported.
    for symbol in range(len(grammar.terminals) + len(grammar.starts), len(grammar.names)):
        rule = grammar.rule(symbol)
        if rule.owner:
            continue
        name = grammar.as_written(rule.name)
        if symbol not in productive:
            message = f"{name} derives no text: each alternative needs a rule that never ends"
            is_start = rule.name in grammar.starts
            severity: Literal["error", "warning"] = "error" if is_start else "warning"
            yield Diagnostic(severity, "unproductive-rule", message, rule.span)
        elif symbol not in reachable:
            if symbol in reachable_before_pruning:
                message = f"{name} is used only by rules that derive no text"
            else:
                message = f"{name} cannot be reached from the start"
            yield Diagnostic("warning", "unreachable-rule", message, rule.span)


def _unused_tokens(grammar: Grammar) -> Iterator[Diagnostic]:
    """Warns of tokens that have no purpose, and of tokens that rules use but the lexer skips."""
    used = {symbol for symbol, users in enumerate(grammar.users_of) if users}
    skipped = {rule.terminal for rule in grammar.lexer_rules if rule.arguments.get("skip")}
    emitted = {rule.terminal for rule in grammar.lexer_rules if not rule.arguments.get("skip")}
    with_error_form = {rule.terminal for rule in grammar.lexer_rules if "error" in rule.arguments}
    always_skipped = skipped - emitted
    has_purpose = used | skipped | with_error_form
    for number, terminal in enumerate(grammar.terminals[RESERVED_TERMINALS:], RESERVED_TERMINALS):
        if number in used and number in always_skipped:
            message = f"{terminal.spelling} is skipped, so the rules that use it can never match"
            yield Diagnostic("warning", "shadowed-token", message, terminal.span)
        elif not (number in has_purpose or terminal.precedence or terminal.name == RECOVERY_TOKEN):
            message = f"the token {terminal.spelling} is never used"
            yield Diagnostic("warning", "unused-token", message, terminal.span)


def _cycles(grammar: Grammar) -> Iterator[Diagnostic]:
    """Warns once of each cycle A ⇒+ A. A text that uses such a rule has infinitely many trees."""
    nullable = analysis.nullable(grammar)
    # There is an edge from A to B for each production A -> α B β in which α and β are nullable.
    edges: list[list[int]] = [[] for _ in grammar.names]
    for production in grammar.productions:
        if production.right and min(production.right) >= len(grammar.terminals):
            not_nullable = [symbol for symbol in production.right if symbol not in nullable]
            if len(not_nullable) <= 1:
                edges[production.left] += not_nullable or production.right
    derives = transitive_closure(edges)
    # The rules of one cycle all derive the same symbols, so that bitset identifies the cycle.
    cycles: dict[int, list[Rule]] = {}
    for symbol, rule in enumerate(grammar.rules, len(grammar.terminals)):
        if derives[symbol] >> symbol & 1:
            cycles.setdefault(derives[symbol], []).append(rule)
    for rule, *others in cycles.values():
        through = f" through {', '.join(other.name for other in others)}" if others else ""
        message = f"{rule.name} derives itself{through}, so the grammar is ambiguous"
        yield Diagnostic("warning", "cycle", grammar.as_written(message), rule.span)
