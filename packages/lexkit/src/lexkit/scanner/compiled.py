"""A built lexer: the scanner's tables, with the rules that give their numbers a meaning."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import islice
from typing import Any

from attrs import frozen

from lexkit.rules import Indentation, Rule
from lexkit.scanner.tables import Program


@frozen(eq=False, repr=False, kw_only=True)
class CompiledLexer:
    """All that a stream of tokens needs to know of its lexer."""

    tables: Program
    rules: tuple[Rule, ...]
    kinds: tuple[str, ...]
    rules_by_kind: Mapping[int, tuple[Rule, ...]]
    indentation: Indentation | None
    splice: str | None
    unmatched_code: str
    mentions_carriage_return: bool

    def value_of(self, kind: int, source: str, start: int, end: int) -> Any:
        text = source[start:end]
        if self.splice:
            text = re.sub(self.splice, "", text)
        rules = self.rules_by_kind.get(kind, ())
        if len(rules) > 1 and any(rule.value != rules[0].value for rule in rules):
            # Columns do not say which rule of a kind matched, so the rules are asked again: in
            # place, for the sake of lookaround, and then without what the scanner did not see.
            ranked = sorted(rules, key=lambda rule: (-rule.priority, not rule.literal))
            plain = text.replace("\r\n", "\n").replace("\r", "\n")
            places = [(source, start, end), (text, 0, len(text)), (plain, 0, len(plain))]
            winners = (rule for place in places for rule in ranked if matches_exactly(rule, *place))
            rules = tuple(islice(winners, 1))
        return rules[0].value(text) if rules and rules[0].value else text

    def line_end_leaves(self, mode: int) -> bool:
        """Whether a line end leaves the mode, so that the end of the text may stand in for it."""
        names = {self.tables.modes[mode], "*"}
        return any(r.pop and names & {*r.modes} and matches_exactly(r, "\n") for r in self.rules)

    def without_comments(self, kind: int, text: str) -> str:
        for rule in self.rules_by_kind.get(kind, ()):
            if rule.comments:
                import regex

                text = regex.sub(rule.comments, lambda found: " " * len(found[0]), text)
        return text

    def kind_opened_by(self, character: str) -> str | None:
        from lexkit.dfa.ast import first_characters
        from lexkit.dfa.parser import parse_rule

        for rule in self.rules:
            ranges = () if rule.literal or rule.skip else first_characters(parse_rule(rule))
            if any(low <= ord(character) < high <= low + 2 for low, high in ranges):
                return rule.kind
        return None


def matches_exactly(rule: Rule, text: str, start: int = 0, end: int | None = None) -> bool:
    """Whether the rule's match at `start` stops at `end`, which by default is the text's end."""
    from lexkit.regex_backend import compile_pattern

    found = compile_pattern(rule.text, rule.literal, rule.ignore_case).match(text, start)
    return found is not None and found.end() == (len(text) if end is None else end)
