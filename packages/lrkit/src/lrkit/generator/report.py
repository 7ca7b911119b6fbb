"""The report on a grammar that `Parser.check` returns and `lrkit check` prints."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import Any, Literal

from attrs import frozen

from lrkit._copied.source import escape
from lrkit.automaton.collection import Collection
from lrkit.automaton.machine import Machine, build_machine
from lrkit.automaton.precedence import Reduction
from lrkit.conflicts.counts import count_conflicts, counts_message, has_expected_counts
from lrkit.conflicts.notation import Notation
from lrkit.conflicts.precedence_guess import Declaration
from lrkit.conflicts.report import explain_conflicts
from lrkit.diagnostics.conflict import Conflict
from lrkit.diagnostics.errors import Diagnostic, GrammarError
from lrkit.diagnostics.spans import Span
from lrkit.generator.analysis import Analysis
from lrkit.grammar.ast import Name, PrecedenceLevel
from lrkit.grammar.lint import prune
from lrkit.grammar.lower import lower
from lrkit.grammar.model import Grammar
from lrkit.protocols import Lexer

METHODS = ("lr0", "slr", "lalr", "ielr", "lr1")


@frozen
class Settlement:
    """A choice between actions that precedence or priority made, so that it is not a conflict.

    Attributes:
        state: The number of the state.
        token: The lookahead, as the grammar spells it.
        rule: The production that could be reduced.
        span: Where the grammar has that production.
        action: What the parser does: `"shift"`, `"reduce"` or `"error"`. It is `"another"` if the
            production lost to a rule with a higher priority.
        reason: The declaration that made the choice, in words.
    """

    state: int
    token: str
    rule: str
    span: Span
    action: str
    reason: str

    def __str__(self) -> str:
        return f"state {self.state}: {self.rule} • {self.token}: {self.action}, as {escape(self.reason)}"


@frozen
class Note:
    """A remark that needs no action, such as that a slower engine matches a token."""

    code: str
    message: str
    span: Span

    def __str__(self) -> str:
        return f"{self.span}: note: {escape(self.message)}"

    def to_dict(self) -> dict[str, Any]:
        place = {key: getattr(self.span, key) for key in ("file", "line", "column", "start", "end")}
        return {"code": self.code, "message": self.message, **place}


def lexer_notes(grammar: Grammar, lexer: Lexer | None) -> list[Note]:
    """A lexer may have `notes` on its rules, in the same form as its `warnings`."""
    rules = grammar.lexer_rules
    notes = []
    for index, code, message in getattr(lexer, "notes", ()):
        span = rules[index].span if 0 <= index < len(rules) else grammar.span
        notes.append(Note(code, grammar.as_written(message), span))
    return notes


class Report:
    """The findings about a grammar.

    Attributes:
        method: The method that built the automaton.
        rules: The count of productions, without the augmented ones.
        states: The count of states.
        shift_reduce: The count of shift/reduce conflicts.
        reduce_reduce: The count of reduce/reduce conflicts.
        ok: Whether both counts are what the grammar expects: 0, unless it has `%expect`.
        conflicts: Each conflict, with its explanation.
        diagnostics: The warnings, then a report for each group of conflicts with one cause.
    """

    def __init__(self, analysis: Analysis, warnings: Sequence[Diagnostic], examples: bool) -> None:
        machine = analysis.machine
        grammar = machine.grammar
        options = grammar.options
        self._analysis = analysis
        self._notation = Notation(grammar, analysis.format)
        self.method = machine.method
        self.rules = len(grammar.productions) - len(grammar.starts)
        self.states = len(machine.states)
        self.shift_reduce, self.reduce_reduce = count_conflicts(machine)
        self.ok = has_expected_counts(machine)
        severity: Literal["error", "warning"] = "warning" if self.ok or options.settle else "error"
        rebuild = self._rebuild if examples else None
        self.conflicts: tuple[Conflict, ...]
        self.conflicts, about_conflicts = explain_conflicts(
            machine, self._notation, rebuild, severity
        )
        if not self.ok and (options.expect or options.expect_rr):
            message = counts_message(machine)
            about_conflicts += (Diagnostic(severity, "conflict", message, grammar.span),)
        # The build's short warning about conflicts is replaced by their explanations.
        other_warnings = [warning for warning in warnings if warning.code != "settled-conflicts"]
        other_warnings.sort(key=lambda warning: (warning.span.file, warning.span.start))
        self.diagnostics = (*other_warnings, *about_conflicts)

    def _rebuild(self, method: str, declarations: Sequence[Declaration]) -> Machine:
        """Builds the automaton again, by any method, and with more lines of precedence."""
        machine = self._analysis.machine
        if not declarations:
            return build_machine(machine.collection, method)
        definitions = copy(self._analysis.definitions)
        levels = _insert_declarations(machine.grammar, definitions.precedence_levels, declarations)
        definitions.precedence_levels = levels
        grammar, _ = lower(definitions)
        grammar, _ = prune(grammar)
        return build_machine(Collection(grammar), method)

    @cached_property
    def settled(self) -> tuple[Settlement, ...]:
        """The choices that precedence and priority made."""
        machine = self._analysis.machine
        grammar = machine.grammar
        return tuple(
            Settlement(
                state=decision.state,
                token=grammar.spellings[decision.terminal],
                rule=self._notation.production(reduction.production),
                span=grammar.productions[reduction.production].span,
                action=reduction.verdict or "another",
                reason=_settlement_reason(grammar, reduction, decision.terminal),
            )
            for decision in machine.decisions
            for reduction in decision.resolution.settled
        )

    @cached_property
    def classes(self) -> dict[str, Literal["yes", "with precedence", "no", "unknown"]]:
        """For each of the five methods, whether the grammar has no conflict under it.

        The answer is `"unknown"` where the build stops at a limit.
        """
        answers: dict[str, Literal["yes", "with precedence", "no", "unknown"]] = {}
        for method in METHODS:
            # Canonical LR(1) may be huge, and IELR gives the same answer if its build succeeds.
            if method == "lr1" and answers["ielr"] != "unknown":
                answers[method] = answers["ielr"]
                continue
            try:
                machine = self._rebuild(method, ())
            except GrammarError:
                answers[method] = "unknown"
                continue
            if machine.conflicts:
                answers[method] = "no"
            elif machine.decisions:
                answers[method] = "with precedence"
            else:
                answers[method] = "yes"
        return answers

    def to_dict(self) -> dict[str, Any]:
        """The form that `lrkit check --json` prints."""
        scalars = ("method", "rules", "states", "shift_reduce", "reduce_reduce", "ok")
        return {
            **{name: getattr(self, name) for name in scalars},
            "conflicts": [conflict.to_dict() for conflict in self.conflicts],
            "diagnostics": [diagnostic.to_dict() for diagnostic in self.diagnostics],
        }


def _insert_declarations(
    grammar: Grammar, levels: Sequence[PrecedenceLevel], declarations: Sequence[Declaration]
) -> list[PrecedenceLevel]:
    """The grammar's lines of precedence, with each new declaration in its place among them."""
    # The existing lines are numbered from 1, and each new line is filed under the one that it precedes.
    end = len(levels) + 1
    new_lines: dict[int, list[PrecedenceLevel]] = {}
    for associativity, terminals, before in declarations:
        names = tuple(Name(grammar.spellings[terminal], grammar.span) for terminal in terminals)
        number = before.level if before else end
        new_lines.setdefault(number, []).append(PrecedenceLevel(associativity, names))
    merged = []
    for number, level in enumerate(levels, 1):
        merged += new_lines.get(number, [])
        merged.append(level)
    return merged + new_lines.get(end, [])


def _settlement_reason(grammar: Grammar, reduction: Reduction, terminal: int) -> str:
    of_production = grammar.productions[reduction.production].precedence
    of_terminal = grammar.terminals[terminal].precedence
    if not (reduction.verdict and of_production and of_terminal):
        return "another rule has a higher priority"
    if of_production.level == of_terminal.level:
        return f"{of_terminal.spelling} is %{of_terminal.associativity}"
    low, high = sorted((of_production, of_terminal), key=lambda precedence: precedence.level)
    return f"{high.spelling} binds tighter than {low.spelling}"
