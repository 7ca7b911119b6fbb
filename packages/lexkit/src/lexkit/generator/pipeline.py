"""Builds the program of a lexer from its rules."""

from __future__ import annotations

from array import array
from collections.abc import Collection, Sequence

from attrs import frozen

from lexkit import regex_backend
from lexkit._copied import plugins
from lexkit.dfa import backend as dfa_backend
from lexkit.dfa.table import DfaTable, without_dfa
from lexkit.generator import lint
from lexkit.generator.priorities import make_plan
from lexkit.protocols import Matcher
from lexkit.rules import Rule
from lexkit.scanner import tables
from lexkit.scanner.tables import Program


@frozen
class _Checked:
    """A stranger's matcher, which is named if it breaks its protocol."""

    matcher: Matcher
    backend: str
    groups: tuple[frozenset[int], ...]

    def match(self, text: str, position: int, group: int) -> tuple[int, int] | None:
        match found := self.matcher.match(text, position, group):
            case None:
                return None
            case (int(index), int(end)) if index in self.groups[group] and position < end <= len(
                text
            ):
                return index, end
        raise plugins.broken("lexkit.backends", self.backend, f"{found!r} is no possible match")


def assemble(
    rules: Sequence[Rule],
    kinds: Sequence[int],
    backend: str,
    contexts: Sequence[Collection[str]],
    first_match: bool,
) -> tuple[Program, tuple[tuple[int, str, str], ...]]:
    """The program and its warnings. `kinds` numbers the kind of each rule."""
    lint.check_rules(rules)
    plan = make_plan(rules, contexts, first_match)
    engine = plugins.load("lexkit.backends", backend)(plan.contestants, plan.groups)
    if isinstance(engine, DfaTable):
        if backend != "dfa":
            engine.validate(len(plan.contestants), len(plan.groups))
        table = analysed = engine
        matcher: Matcher | None = None
        if any(table.leftovers):
            matcher = regex_backend.build(plan.contestants, table.leftovers)
    else:
        table, matcher = without_dfa(plan.groups), engine
        if not hasattr(engine, "match"):
            raise plugins.broken("lexkit.backends", backend, "it returned no matcher")
        if backend != "regex":
            matcher = _Checked(engine, backend, tuple(map(frozenset, plan.groups)))
        analysed = dfa_backend.build(plan.contestants, plan.groups)
    warnings = tuple(lint.find_warnings(rules, plan, analysed, uses_dfa=table is analysed))

    flags = [*map(_flags, rules), tables.GUARD]
    pushes = [*(plan.modes.index(rule.push) if rule.push else -1 for rule in rules), -1]
    emitted = [
        tables.ERROR if rule.error is not None and not (rule.keep or rule.skip) else kind
        for rule, kind in zip(rules, kinds, strict=True)
    ] + [tables.ERROR]
    effects = [
        tables.INVOLVED if push >= 0 or flag & ~tables.SKIP else tables.BLANK if flag else kind
        for flag, push, kind in zip(flags, pushes, emitted, strict=True)
    ]

    def by_contestant(values: list[int]) -> array[int]:
        return array("i", [values[owner] for owner in plan.owners])

    built = Program(
        table=table,
        matcher=matcher,
        contestants=plan.contestants,
        modes=plan.modes,
        contexts=len(contexts) + 1,
        minds_lines=any(rule.line_start for rule in rules),
        selection=array("i", plan.selection),
        owners=array("i", plan.owners),
        effects=by_contestant(effects),
        kinds=by_contestant(emitted),
        flags=by_contestant(flags),
        pushes=by_contestant(pushes),
    )
    return built, warnings


def _flags(rule: Rule) -> int:
    is_comment = rule.skip and not lint.is_blank(rule)
    return (
        tables.SKIP * rule.skip
        | tables.NOTE * (is_comment or rule.error is not None)
        | tables.FAULT * (rule.error is not None)
        | tables.POP * rule.pop
        | tables.LINE_START * rule.line_start
    )
