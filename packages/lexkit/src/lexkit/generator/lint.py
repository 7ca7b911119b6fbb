"""Faults in rules, found when a lexer is built."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import regex

from lexkit._copied.source import quote
from lexkit.dfa import ast, parser
from lexkit.dfa.table import DfaTable
from lexkit.generator.priorities import Plan
from lexkit.regex_backend import build, compile_pattern, try_rule
from lexkit.rules import MAIN_MODE, Rule, RuleError

MAX_SIZE = 500_000  # characters in all the rules, with counted repeats written out
MAX_SHOWN = 100

_PLAIN_CHOICE = regex.compile(r"(?:\\\W|[^\\.^$*+?{}\[\]()]){1,5000}+")

_CAUSES: dict[type, str] = {
    RecursionError: f"groups nest deeper than the limit of {parser.MAX_NESTING}",
    MemoryError: "matching it runs out of memory; does it recurse before it reads anything?",
    TimeoutError: "matching it takes too long",
}


def label(rule: Rule) -> str:
    if rule.literal and rule.kind == rule.text:
        return quote(rule.text)
    name = f"/{rule.text}/" if rule.kind in ("SKIPPED", rule.text) else rule.kind
    return name if len(name) <= MAX_SHOWN else name[:MAX_SHOWN] + "…"


def check_rules(rules: Sequence[Rule]) -> None:
    modes = {MAIN_MODE, *(mode for rule in rules for mode in rule.modes)} - {"*"}
    size = 0
    for index, rule in enumerate(rules):
        counted = not rule.literal and len(rule.text) <= MAX_SIZE
        size += max(len(rule.text), parser.written_size(rule.text) if counted else 0)
        if size > MAX_SIZE:
            message = f"the tokens and their repeats add up to more than the limit of {MAX_SIZE:,}"
            raise RuleError(f"with {label(rule)}, {message} characters", index)
    for index, rule in enumerate(rules):
        if rule.push is not None and rule.push not in modes:
            raise RuleError(f"{label(rule)} enters the mode {rule.push}, which has no rules", index)
        if _matches_nothing(rule, index):
            advice = "" if rule.literal else "; make it match at least one character (+ for *)"
            raise RuleError(f"{label(rule)} matches the empty string{advice}", index)


def _matches_nothing(rule: Rule, index: int) -> bool:
    if rule.literal:
        return not rule.text
    try:
        tree = parser.parse_rule(rule)
        pattern = compile_pattern(rule.text, False, rule.ignore_case)
        if pattern.flags & regex.REVERSE:
            raise ValueError("a lexer cannot match backwards")
        if rule.comments:
            regex.compile(rule.comments)
        return ast.longest(tree) == 0 or pattern.match("", timeout=1) is not None
    except regex.error as error:
        fault: Any = error  # the stubs leave out its attributes
        offset = fault.pos if fault.pattern == rule.text else None
        raise RuleError(f"bad pattern for {label(rule)}: {fault.msg}", index, offset) from None
    except Exception as error:  # on odd patterns regex raises all kinds
        cause = _CAUSES.get(type(error)) or str(error) or type(error).__name__
        raise RuleError(f"bad pattern for {label(rule)}: {cause}", index) from None


def find_warnings(
    rules: Sequence[Rule], plan: Plan, table: DfaTable, uses_dfa: bool
) -> Iterator[tuple[int, str, str]]:
    """Yields a rule's index, a code and a message for each rule that will not work as meant."""
    for index in sorted({plan.owners[c] for c in table.oversized if uses_dfa}):
        message = "would make the DFA too large, so the slower regex engine matches it"
        yield index, "oversized-token", f"{label(rules[index])} {message}"
    winners = {*table.winners(), *(c for group in table.leftovers for c in group)}
    winning = {plan.owners[contestant] for contestant in winners if contestant >= 0}
    for group in plan.groups_in_use:
        for contestant in plan.groups[group]:
            index = plan.owners[contestant]
            if index not in winning and index < len(rules):
                winning.add(index)
                yield index, *_explain_shadow(rules, plan, index, group)
    yield from _find_hidden_alternatives(rules)
    entered = {MAIN_MODE, "*", *(rule.push for rule in rules)}
    for index, rule in enumerate(rules):
        if entered.isdisjoint(rule.modes):
            message = f"can never match: no rule enters the mode {' or '.join(rule.modes)}"
            yield index, "shadowed-token", f"{label(rule)} {message}"


def _find_hidden_alternatives(rules: Sequence[Rule]) -> Iterator[tuple[int, str, str]]:
    """Within a pattern the first alternative wins, not the longest, as in `<|<=`."""
    for index, rule in enumerate(rules):
        if rule.literal or rule.skip or not _PLAIN_CHOICE.fullmatch(rule.text):
            continue
        earlier: set[str] = set()
        for word in regex.findall(r"(?:\\.|[^|])+", rule.text):
            word = regex.sub(r"\\(.)", r"\1", word)
            if hider := next((word[:n] for n in range(1, len(word)) if word[:n] in earlier), None):
                message = f"never matches {quote(word)}, as {quote(hider)} comes first; swap them"
                yield index, "hidden-alternative", f"{label(rule)} {message}"
                break
            earlier.add(word)


def find_lost_line_ends(rules: Sequence[Rule]) -> Iterator[tuple[int, str, str]]:
    """With indentation, warns of rules that skip the line ends which it has to see."""
    for index, rule in enumerate(rules):
        if rule.skip and {MAIN_MODE, "*"} & {*rule.modes} and try_rule(rule, "\n") is not None:
            message = r"skips line ends, which indentation needs; skip blanks with [ \t]+"
            yield index, "shadowed-token", f"{label(rule)} {message}"


def _explain_shadow(rules: Sequence[Rule], plan: Plan, index: int, group: int) -> tuple[str, str]:
    """A code and a message. The code is "outranked-token" if the rule that wins is known."""
    text = ast.sample(parser.parse_rule(rules[index]))
    try:
        found = build(plan.contestants, [plan.groups[group]]).match(text, 0, 0)
    except TimeoutError:
        found = None
    message = f"{label(rules[index])} can never match"
    if found and plan.owners[found[0]] < len(rules):
        rival = label(rules[plan.owners[found[0]]])
        return "outranked-token", f"{message}: {rival} always wins, as on {quote(text)}"
    return "shadowed-token", message


def is_blank(rule: Rule) -> bool:
    """Whether the rule matches white space only."""
    ranges = ast.all_characters(parser.parse_rule(rule))
    return all(
        high - low < 64 and all(chr(code).isspace() for code in range(low, high))
        for low, high in ranges
    )
