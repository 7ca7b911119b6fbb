"""All that there is to say about a grammar: what `lrkit check` prints."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Literal

from attrs import evolve, frozen

from lrkit.automaton.collection import Collection
from lrkit.automaton.machine import Machine, build_machine
from lrkit.conflicts import counts as conflict_counts
from lrkit.conflicts.causes import Declaration
from lrkit.conflicts.notation import Notation
from lrkit.conflicts.report import explain
from lrkit.diagnostics.conflict import Conflict
from lrkit.diagnostics.errors import Diagnostic, GrammarError
from lrkit.diagnostics.spans import Span
from lrkit.generator.analysis import Analysis
from lrkit.grammar import ast
from lrkit.grammar.lint import prune
from lrkit.grammar.lower import lower

METHODS = ("lr0", "slr", "lalr", "ielr", "lr1")


@frozen
class Settlement:
    """A contest that a declaration decided.

    Attributes:
        state: Its number in the automaton.
        token: The lookahead, as the grammar spells it.
        rule: The alternative that could be reduced, which stands at `span`.
        action: What the parser does: `"shift"`, `"reduce"`, `"error"`, or reduce by `"another"`.
        reason: The declaration behind that.
    """

    state: int
    token: str
    rule: str
    span: Span
    action: str
    reason: str

    def __str__(self) -> str:
        return f"state {self.state}: {self.rule} • {self.token}: {self.action}, as {self.reason}"


class Report:
    """The findings about a grammar.

    Attributes:
        method: The method that built the automaton.
        rules: The count of productions, without the augmented ones.
        states: The count of states.
        shift_reduce: The count of such conflicts.
        reduce_reduce: Likewise.
        ok: Whether those two are what the grammar expects: none, unless it has `%expect`.
        conflicts: Each of them, explained.
        diagnostics: The warnings, then a report for each group of conflicts with one cause.
    """

    def __init__(self, analysis: Analysis, warnings: Sequence[Diagnostic], examples: bool) -> None:
        self._analysis, machine = analysis, analysis.machine
        self.method = machine.method
        self.rules = len(machine.grammar.productions) - len(machine.grammar.starts)
        self.states = len(machine.states)
        self.shift_reduce, self.reduce_reduce = conflict_counts.counts(machine)
        self.ok = conflict_counts.as_expected(machine)
        options = machine.grammar.options
        severity: Literal["error", "warning"] = "warning" if self.ok or options.settle else "error"
        notation = Notation(machine.grammar, analysis.format)
        rebuild = self._rebuild if examples else None
        self.conflicts: tuple[Conflict, ...]
        self.conflicts, reports = explain(machine, notation, rebuild, severity)
        if not self.ok and (options.expect or options.expect_rr):
            message = f"the grammar has {conflict_counts.summary(machine)}"
            reports += (Diagnostic(severity, "conflict", message, machine.grammar.span),)
        doubts = [each for each in warnings if each.code != "settled-conflicts"]
        doubts.sort(key=lambda each: (each.span.file, each.span.start))
        self.diagnostics = (*doubts, *reports)

    def _rebuild(self, method: str, lines: Sequence[Declaration]) -> Machine:
        analysis, grammar = self._analysis, self._analysis.machine.grammar
        if not lines:
            return build_machine(analysis.machine.collection, method)
        written = analysis.definitions.levels
        placed = [(number, True, level) for number, level in enumerate(written, 1)]
        for way, terminals, before in lines:
            names = tuple(ast.Name(grammar.spellings[t], grammar.span) for t in terminals)
            number = before.level if before else len(written) + 1
            placed.append((number, False, ast.PrecedenceLevel(way, names)))
        placed.sort(key=lambda each: each[:2])
        changed = evolve(analysis.definitions, levels=[level for _, _, level in placed])
        return build_machine(Collection(prune(lower(changed)[0])[0]), method)

    @cached_property
    def settled(self) -> tuple[Settlement, ...]:
        """What precedence and priority decided."""
        machine = self._analysis.machine
        grammar, found = machine.grammar, []
        notation = Notation(grammar, self._analysis.format)
        for ruling in machine.decisions:
            rival = grammar.terminals[ruling.terminal].precedence
            for claim in ruling.outcome.settled:
                production = grammar.productions[claim.production]
                own, reason = production.precedence, "another rule has a higher priority"
                if claim.verdict and own and rival:
                    low, high = sorted((own, rival), key=lambda each: each.level)
                    reason = f"{high.symbol} binds tighter than {low.symbol}"
                    if own.level == rival.level:
                        reason = f"{rival.symbol} is %{rival.associativity}"
                token, rule = grammar.spellings[ruling.terminal], notation.rule(claim.production)
                action = claim.verdict or "another"
                found.append(Settlement(ruling.state, token, rule, production.span, action, reason))
        return tuple(found)

    @cached_property
    def classes(self) -> dict[str, Literal["yes", "with precedence", "no", "unknown"]]:
        """For each of the five methods, whether the grammar has no conflict under it.

        The answer is `"unknown"` where the build stops at a limit.
        """
        found: dict[str, Literal["yes", "with precedence", "no", "unknown"]] = {}
        for method in METHODS:
            # IELR decides as canonical LR(1) does, which may be huge, so that is built only at need.
            if method == "lr1" and found["ielr"] != "unknown":
                found[method] = found["ielr"]
                continue
            try:
                machine = self._rebuild(method, ())
            except GrammarError:
                found[method] = "unknown"
                continue
            found[method] = (
                "no" if machine.conflicts else "with precedence" if machine.decisions else "yes"
            )
        return found

    def to_dict(self) -> dict[str, Any]:
        """The form that `lrkit check --json` prints."""
        plain = ("method", "rules", "states", "shift_reduce", "reduce_reduce", "ok")
        return {
            **{name: getattr(self, name) for name in plain},
            "conflicts": [conflict.to_dict() for conflict in self.conflicts],
            "diagnostics": [diagnostic.to_dict() for diagnostic in self.diagnostics],
        }
