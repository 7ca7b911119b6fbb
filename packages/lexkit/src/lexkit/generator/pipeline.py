"""Builds the scanner's tables from rules: checks them, groups them, and runs the backend."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from lexkit import regex_backend
from lexkit._copied import plugins
from lexkit.dfa import backend as dfa_backend
from lexkit.dfa.ast import is_blank
from lexkit.dfa.parser import parse_rule
from lexkit.dfa.table import DfaTable, without_dfa
from lexkit.generator.lint import check_rules, find_warnings
from lexkit.generator.lost_text import find_lost_text
from lexkit.generator.priorities import Grouping, group_rules
from lexkit.protocols import Matcher
from lexkit.rules import Context, LintWarning, Rule, yields_error_tokens
from lexkit.scanner.tables import (
    DROP,
    ERROR,
    HAS_ERROR,
    LINE_START,
    NO_MODE,
    POP,
    RECORD,
    SEE_FLAGS,
    SKIP,
    WORD_GUARD,
    ScannerTables,
)


def build_tables(
    rules: Sequence[Rule],
    rule_kinds: Sequence[int],
    backend: str,
    contexts: Sequence[Context],
    first_match: bool,
) -> tuple[ScannerTables, tuple[LintWarning, ...]]:
    """The tables, and the warnings about the rules.

    `rule_kinds` holds the number of each rule's kind. `compile_lexer` describes the other arguments.
    """
    check_rules(rules)
    grouping = group_rules(rules, contexts, first_match)
    dfa, fallback_matcher, uses_dfa = _run_backend(backend, grouping)
    # Only a DFA shows which rules can never win, so one is built whatever the backend is.
    dfa_for_lint = dfa if uses_dfa else dfa_backend.build(grouping.contestants, grouping.groups)
    warnings = _most_telling(
        [*find_warnings(rules, grouping, dfa_for_lint, uses_dfa), *find_lost_text(rules, grouping)]
    )

    # These lists have an entry for each rule, and then one for the word guards.
    flags = [_flags(rule) for rule in rules]
    pushed_modes = [grouping.modes.index(rule.push) if rule.push else NO_MODE for rule in rules]
    kinds = [
        ERROR if yields_error_tokens(rule) else kind
        for rule, kind in zip(rules, rule_kinds, strict=True)
    ]
    flags.append(WORD_GUARD)
    pushed_modes.append(NO_MODE)
    kinds.append(ERROR)
    fast_actions = list(map(_fast_action, kinds, flags, pushed_modes))

    def by_contestant(by_rule: list[int]) -> array[int]:
        return array("i", [by_rule[index] for index in grouping.rule_indices])

    tables = ScannerTables(
        dfa=dfa,
        fallback_matcher=fallback_matcher,
        contestants=grouping.contestants,
        modes=grouping.modes,
        context_count=len(contexts) + 1,
        has_line_start_rules=any(rule.line_start for rule in rules),
        group_table=array("i", grouping.group_table),
        rule_indices=array("i", grouping.rule_indices),
        fast_actions=by_contestant(fast_actions),
        kinds=by_contestant(kinds),
        flags=by_contestant(flags),
        pushed_modes=by_contestant(pushed_modes),
    )
    return tables, warnings


def _most_telling(warnings: list[LintWarning]) -> tuple[LintWarning, ...]:
    """Drops each warning that another one about the same rule explains."""
    found = {(warning.rule, warning.code) for warning in warnings}
    explained_by = {"outranked-token": "comment-overlap", "skip-overlap": "outranked-token"}
    return tuple(each for each in warnings if (each.rule, explained_by.get(each.code)) not in found)


def _run_backend(name: str, grouping: Grouping) -> tuple[DfaTable, Matcher | None, bool]:
    """The DFA, the matcher for its fallbacks, and whether the backend built that DFA.

    The scanner always needs a DFA. So a backend that gives a matcher gets an empty DFA, in which every
    contestant is a fallback. What a third-party backend gives is checked.
    """
    contestants = grouping.contestants
    groups = grouping.groups
    built = plugins.load("lexkit.backends", name)(contestants, groups)
    if isinstance(built, DfaTable):
        if name != "dfa":
            built.validate(len(contestants), len(groups))
        if any(built.fallbacks):
            return built, regex_backend.build(contestants, built.fallbacks), True
        return built, None, True
    if not hasattr(built, "match"):
        raise plugins.broken_plugin_error("lexkit.backends", name, "it returned no matcher")
    if name != "regex":
        built = _CheckedMatcher(built, name, tuple(map(frozenset, groups)))
    return without_dfa(groups), built, False


class _CheckedMatcher:
    """Validates the results of a third-party matcher, and names its backend if one is impossible."""

    def __init__(self, matcher: Matcher, backend: str, groups: tuple[frozenset[int], ...]) -> None:
        self.matcher = matcher
        self.backend = backend
        self.groups = groups

    def match(self, text: str, position: int, group: int) -> tuple[int, int] | None:
        result = self.matcher.match(text, position, group)
        match result:
            case None:
                return None
            case (int(index), int(end)):
                if index in self.groups[group] and position < end <= len(text):
                    return index, end
        raise plugins.broken_plugin_error(
            "lexkit.backends", self.backend, f"{result!r} is no possible match"
        )


def _flags(rule: Rule) -> int:
    flags = 0
    if rule.skip:
        flags |= SKIP
    if rule.skip and not is_blank(parse_rule(rule)):  # It matches comments.
        flags |= RECORD
    if rule.error is not None:
        flags |= RECORD | HAS_ERROR
    if rule.pop:
        flags |= POP
    if rule.line_start:
        flags |= LINE_START
    return flags


def _fast_action(kind: int, flags: int, pushed_mode: int) -> int:
    if pushed_mode != NO_MODE or flags & ~SKIP:
        return SEE_FLAGS
    return DROP if flags & SKIP else kind
