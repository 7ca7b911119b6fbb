"""Finds the parts of a grammar that can do nothing, and leaves them out of the automaton."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal

from attrs import evolve

from lrkit.diagnostics.errors import Diagnostic, GrammarError
from lrkit.grammar import analysis
from lrkit.grammar.digraph import propagate
from lrkit.grammar.model import Grammar, Rule
from lrkit.grammar.terminals import RECOVERY_TOKEN


def prune(grammar: Grammar) -> tuple[Grammar, list[Diagnostic]]:
    """The grammar without its useless productions, and a warning for each finding."""
    productive = analysis.shortest(grammar)
    usable = [all(symbol in productive for symbol in p.right) for p in grammar.productions]
    reached = analysis.reachable(grammar, usable)
    mentioned = analysis.reachable(grammar, [True] * len(usable))
    base = len(grammar.terminals)
    findings = []
    for symbol, rule in list(enumerate(grammar.rules, base))[len(grammar.starts) :]:
        if rule.owner:
            continue
        if symbol not in productive:
            message = f"{rule.name} derives no text: each alternative needs a rule that never ends"
            fatal = rule.name in grammar.starts
            severity: Literal["error", "warning"] = "error" if fatal else "warning"
            findings.append(Diagnostic(severity, "unproductive-rule", message, rule.span))
        elif symbol not in reached:
            why = "only by rules that derive no text" if symbol in mentioned else "from the start"
            verb = "is used" if symbol in mentioned else "cannot be reached"
            message = f"{rule.name} {verb} {why}"
            findings.append(Diagnostic("warning", "unreachable-rule", message, rule.span))
    if any(finding.severity == "error" for finding in findings):
        raise GrammarError(findings)
    findings += _unused_tokens(grammar)
    kept = [
        p for p, ok in zip(grammar.productions, usable, strict=True) if ok and p.left in reached
    ]
    grammar = evolve(grammar, productions=tuple(kept))
    return grammar, findings + list(_cycles(grammar))


def _unused_tokens(grammar: Grammar) -> Iterator[Diagnostic]:
    used = {symbol for production in grammar.productions for symbol in production.right}
    skipped = {rule.terminal for rule in grammar.lexer_rules if rule.fields.get("skip")}
    kept = {rule.terminal for rule in grammar.lexer_rules if not rule.fields.get("skip")}
    faulty = {rule.terminal for rule in grammar.lexer_rules if "error" in rule.fields}
    accounted = used | skipped | faulty
    for number, terminal in list(enumerate(grammar.terminals))[2:]:
        if number in used and number in skipped - kept:
            message = f"{terminal.spelling} is skipped, so the rules that use it can never match"
            yield Diagnostic("warning", "shadowed-token", message, terminal.span)
        elif not (number in accounted or terminal.precedence or terminal.name == RECOVERY_TOKEN):
            message = f"the token {terminal.spelling} is never used"
            yield Diagnostic("warning", "unused-token", message, terminal.span)


def _cycles(grammar: Grammar) -> Iterator[Diagnostic]:
    """A rule that derives just itself gives every text that uses it endlessly many trees."""
    empty = analysis.nullable(grammar)
    edges: list[list[int]] = [[] for _ in grammar.names]
    for production in grammar.productions:
        solid = [symbol for symbol in production.right if symbol not in empty]
        if len(solid) <= 1:
            edges[production.left] += solid or production.right
    derives = propagate(edges, [sum({1 << symbol for symbol in targets}) for targets in edges])
    reported = set()
    for symbol in range(len(grammar.terminals), len(edges)):
        if derives[symbol] >> symbol & 1 and derives[symbol] not in reported:
            reported.add(derives[symbol])
            circle = [s for s in range(len(edges)) if derives[s] == derives[symbol]]
            names = [grammar.names[s] for s in circle if s != symbol and derives[s] >> s & 1]
            yield _cycle_warning(grammar.rule(symbol), names)


def _cycle_warning(rule: Rule, others: list[str]) -> Diagnostic:
    through = f" through {', '.join(others)}" if others else ""
    message = f"{rule.name} derives itself{through}, so the grammar is ambiguous"
    return Diagnostic("warning", "cycle", message, rule.span)
