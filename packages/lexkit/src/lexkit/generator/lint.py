"""Finds faults in rules while a lexer is built.

`check_rules` raises an error for a rule that no lexer can be built from. The `find_` functions warn
of rules that will not work as meant.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import regex

from lexkit import regex_backend
from lexkit._copied.source import quote
from lexkit.dfa import charset
from lexkit.dfa.ast import Alternation, first_characters, is_blank, max_length, nullable, sample
from lexkit.dfa.parser import MAX_NESTING, parse, parse_rule
from lexkit.dfa.table import NO_WINNER, TEST_HOLDS, DfaTable
from lexkit.generator.pattern_tester import follow, winner_at_end
from lexkit.generator.priorities import Grouping
from lexkit.regex_backend import compile_pattern, match_length, written_size
from lexkit.rules import (
    EVERY_MODE,
    MAIN_MODE,
    SKIPPED_KIND,
    Indentation,
    LintWarning,
    Rule,
    RuleError,
)
from lexkit.scanner.tables import ScannerTables

# This limits the characters in all the rules, with counted repeats written out.
MAX_TOTAL_CHARACTERS = 500_000
# A message cuts the name of a rule short after this many characters.
MAX_LABEL_LENGTH = 100

# What it means if reading or trying a pattern raises one of these.
_CAUSES: dict[type, str] = {
    RecursionError: f"groups nest deeper than the limit of {MAX_NESTING}",
    MemoryError: "matching it runs out of memory; does it recurse before it reads anything?",
    TimeoutError: "matching it takes too long",
}


def label(rule: Rule) -> str:
    """How a message names a rule: by its kind, or by its text if it has no name of its own."""
    if rule.literal and rule.kind in (rule.text, SKIPPED_KIND):
        return quote(rule.text)
    name = f"/{rule.text}/" if rule.kind in (SKIPPED_KIND, rule.text) else rule.kind
    return name if len(name) <= MAX_LABEL_LENGTH else name[:MAX_LABEL_LENGTH] + "…"


def check_rules(rules: Sequence[Rule]) -> None:
    """Raises `RuleError` if no lexer can be built from the rules."""
    # The size comes first, because `regex` could run out of memory on a pattern that is too large.
    _check_size(rules)
    modes = {MAIN_MODE, *(mode for rule in rules for mode in rule.modes)} - {EVERY_MODE}
    for index, rule in enumerate(rules):
        if rule.push is not None and rule.push not in modes:
            raise RuleError(f"{label(rule)} enters the mode {rule.push}, which has no rules", index)
        if _matches_empty_string(rule, index):
            advice = "" if rule.literal else "; make it match at least one character (+ for *)"
            raise RuleError(f"{label(rule)} matches the empty string{advice}", index)


def _check_size(rules: Sequence[Rule]) -> None:
    total = 0
    for index, rule in enumerate(rules):
        size = len(rule.text)
        if not rule.literal and "{" in rule.text and size <= MAX_TOTAL_CHARACTERS:
            size = max(size, written_size(rule.text, with_loops=False))
        total += size
        if total > MAX_TOTAL_CHARACTERS:
            limit = f"the limit of {MAX_TOTAL_CHARACTERS:,} characters"
            message = f"the tokens and their repeats add up to more than {limit}"
            raise RuleError(f"with {label(rule)}, {message}", index)


def _matches_empty_string(rule: Rule, index: int) -> bool:
    """This is the first use of a rule's patterns, so it raises `RuleError` if one is invalid."""
    if rule.literal:
        return not rule.text
    try:
        if rule.comments:
            regex.compile(rule.comments)
        parsed = parse(rule.text, rule.ignore_case)
        # For `regex` to compile a pattern takes longer than all the rest of its build.
        if parsed.is_surely_valid and not nullable(parsed.tree):
            return False
        pattern = compile_pattern(rule.text, False, rule.ignore_case)
        if pattern.flags & regex.REVERSE:
            raise ValueError("a lexer cannot match backwards")
        # The first test is for a pattern such as `(?=a)`, which fails on an empty text.
        return max_length(parsed.tree) == 0 or pattern.match("", timeout=1) is not None
    except regex.error as error:
        details: Any = error  # The type stubs leave out its attributes.
        # An offset in the pattern for comments would point at the wrong text.
        offset = details.pos if details.pattern == rule.text else None
        raise RuleError(f"bad pattern for {label(rule)}: {details.msg}", index, offset) from None
    except Exception as error:  # On odd patterns, regex raises all kinds of exception.
        cause = _CAUSES.get(type(error)) or str(error) or type(error).__name__
        raise RuleError(f"bad pattern for {label(rule)}: {cause}", index) from None


def find_warnings(
    rules: Sequence[Rule], grouping: Grouping, dfa: DfaTable, uses_dfa: bool
) -> Iterator[LintWarning]:
    """Warns of the rules that will not work as meant.

    `dfa` is the DFA of the grouping, and `uses_dfa` says whether the scanner will run it.
    """
    if uses_dfa:
        yield from _find_oversized(rules, grouping, dfa)
    yield from _find_shadowed(rules, grouping, dfa)
    yield from _find_hidden_spellings(rules, grouping)
    yield from _find_hidden_alternatives(rules, grouping, dfa)
    yield from _find_unreachable(rules)


def _find_oversized(
    rules: Sequence[Rule], grouping: Grouping, dfa: DfaTable
) -> Iterator[LintWarning]:
    indices = {grouping.rule_indices[contestant] for contestant in dfa.oversized}
    for index in sorted(indices - {len(rules)}):  # A word guard has no rule to warn of.
        message = "would make the DFA too large, so the slower regex engine matches it"
        yield LintWarning(index, "oversized-token", f"{label(rules[index])} {message}")


def _find_shadowed(
    rules: Sequence[Rule], grouping: Grouping, dfa: DfaTable
) -> Iterator[LintWarning]:
    """Warns of each rule that competes somewhere, but that no state of the DFA accepts."""
    # The DFA cannot tell whether a fallback ever wins, so each is taken to.
    winners = set(dfa.winners()).union(*dfa.fallbacks) - {NO_WINNER, TEST_HOLDS}
    needs_no_warning = {grouping.rule_indices[contestant] for contestant in winners}
    needs_no_warning.add(len(rules))  # This is the index of the word guards.
    for group in grouping.groups_in_use:
        for contestant in grouping.groups[group]:
            index = grouping.rule_indices[contestant]
            if index not in needs_no_warning:
                needs_no_warning.add(index)
                yield from _explain_shadowed(rules, grouping, dfa, index, group)


def _explain_shadowed(
    rules: Sequence[Rule], grouping: Grouping, dfa: DfaTable, index: int, group: int
) -> Iterator[LintWarning]:
    """Runs the group on a sample of the rule. If another rule wins, the code is "outranked-token"."""
    text = sample(parse_rule(rules[index]))
    winner = winner_at_end(dfa, follow(dfa, dfa.start_rows[group], text))
    if winner is None or winner == NO_WINNER:
        winner = _winner_by_regex(grouping, group, text)
    message = f"{label(rules[index])} can never match"
    rival = len(rules) if winner is None else grouping.rule_indices[winner]
    if rival == len(rules):
        yield LintWarning(index, "shadowed-token", message)
    elif not _is_comment_in_newline(rules[index], rules[rival]):
        message += f": {label(rules[rival])} always wins, as on {quote(text)}"
        yield LintWarning(index, "outranked-token", message)


def _is_comment_in_newline(comment: Rule, newline: Rule) -> bool:
    """Lark's grammars ignore a comment, and also make it a part of their newline token."""
    return comment.skip and comment.text in newline.text and bool(match_length(newline, "\n"))


def _winner_by_regex(grouping: Grouping, group: int, text: str) -> int | None:
    contestants = grouping.contestants
    # To compile a literal is wasted work if it plainly does not match.
    candidates = [
        index
        for index in grouping.groups[group]
        if not contestants[index].literal
        or contestants[index].ignore_case
        or text.startswith(contestants[index].text)
    ]
    try:
        match = regex_backend.build(contestants, [candidates]).match(text, 0, 0)
    except TimeoutError:
        return None
    return match[0] if match else None


def _find_hidden_spellings(rules: Sequence[Rule], grouping: Grouping) -> Iterator[LintWarning]:
    """Warns of a literal that ignores case, if an earlier one takes one of its spellings everywhere."""
    if 0 not in grouping.groups_in_use:  # The parser's contexts may keep the two apart.
        return
    exact: dict[tuple[str, tuple[str, ...], int], Rule] = {}
    for index, rule in enumerate(rules):
        key = (rule.text.lower(), rule.modes, rule.priority)
        if rule.literal and not rule.ignore_case:
            exact.setdefault(key, rule)
        elif (
            rule.literal
            and key in exact
            and exact[key].kind != rule.kind
            and key[0] != key[0].upper()
        ):
            other = exact[key]
            message = (
                f"{label(rule)} ignores case, but {quote(other.text)} is always {label(other)}"
            )
            yield LintWarning(index, "outranked-token", message)


def _find_hidden_alternatives(
    rules: Sequence[Rule], grouping: Grouping, dfa: DfaTable
) -> Iterator[LintWarning]:
    """Within a pattern the first option wins, not the longest. So `<|<=` never matches "<="."""
    for index, rule in enumerate(rules):
        if rule.literal or "|" not in rule.text or (rule.skip and is_blank(parse_rule(rule))):
            continue
        pattern = parse(rule.text, rule.ignore_case)
        if pattern.obstacle or pattern.has_lookaround or not isinstance(pattern.tree, Alternation):
            continue
        contestant = grouping.rule_indices.index(index) if index in grouping.rule_indices else None
        group = next((n for n, each in enumerate(grouping.groups) if contestant in each), 0)
        for text in map(sample, pattern.tree.options[1:]):
            # The lexer's DFA clears nearly every option, which saves compiling the pattern.
            if winner_at_end(dfa, follow(dfa, dfa.start_rows[group], text)) == contestant:
                continue
            if (length := match_length(rule, text)) and length < len(text):
                message = f"never matches {quote(text)}, as {quote(text[:length])} comes first"
                yield LintWarning(
                    index, "hidden-alternative", f"{label(rule)} {message}; swap them"
                )
                break


def _find_unreachable(rules: Sequence[Rule]) -> Iterator[LintWarning]:
    """Warns of each rule that applies only in modes which no rule enters."""
    entered = {MAIN_MODE, EVERY_MODE, *(rule.push for rule in rules)}
    for index, rule in enumerate(rules):
        if entered.isdisjoint(rule.modes):
            message = f"can never match: no rule enters the mode {' or '.join(rule.modes)}"
            yield LintWarning(index, "shadowed-token", f"{label(rule)} {message}")


def explain_fallbacks(
    rules: Sequence[Rule], tables: ScannerTables
) -> Iterator[tuple[int, str, str]]:
    """For each rule that the `dfa` backend has left to `regex`: its index, a code and the reason."""
    dfa = tables.dfa
    oversized = {tables.rule_indices[contestant] for contestant in dfa.oversized}
    indices = {tables.rule_indices[contestant] for group in dfa.fallbacks for contestant in group}
    for index in sorted(indices - {len(rules)}):
        rule = rules[index]
        if index in oversized:
            reason = "it would make the DFA too large"
        elif not rule.literal and (obstacle := parse(rule.text, rule.ignore_case).obstacle):
            reason = f"it has {obstacle}"
        else:  # The lexer has another backend, for which every rule is a fallback.
            continue
        yield index, "regex-token", f"{label(rule)} is matched by the slower regex engine: {reason}"


def find_lost_indentation(rules: Sequence[Rule], indentation: Indentation) -> Iterator[LintWarning]:
    """Warns of the rules that take the line ends, or the blanks after them, from the indenter."""
    for index, rule in enumerate(rules):
        if MAIN_MODE not in rule.modes and EVERY_MODE not in rule.modes:
            continue
        tree = parse_rule(rule)
        if not charset.contains(first_characters(tree), "\n"):
            continue
        if rule.skip and match_length(rule, "\n"):
            message = r"skips line ends, which indentation needs; skip blanks with [ \t]+"
        elif rule.kind != indentation.newline and rule.literal and not rule.text.strip():
            message = (
                f"takes line ends, which indentation needs; write {indentation.newline} for it"
            )
        elif (
            rule.kind == indentation.newline
            and not indentation.in_newline
            and match_length(rule, "\n ") == 2
        ):
            message = (
                "also takes the indentation of the next line, so no block is seen; "
                "set in_newline (in a grammar, add %in-newline to %indent)"
            )
        else:
            continue
        yield LintWarning(index, "shadowed-token", f"{label(rule)} {message}")
