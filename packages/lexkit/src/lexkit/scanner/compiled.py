"""A built lexer: the scanner's tables, with the rules that give their numbers a meaning.

A lexer from the cache should not pay to import `regex` or the pattern parser. So the methods that
need them import them when called.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from attrs import frozen

from lexkit.rules import EVERY_MODE, Indentation, Rule
from lexkit.scanner.tables import ScannerTables


@frozen(eq=False, repr=False, kw_only=True)
class CompiledLexer:
    """All that a stream of tokens needs to know of its lexer.

    Only the tables are cached. The rules may hold functions, so they always come from the caller.

    Attributes:
        tables: What the scan kernel reads.
        rules: The rules as declared, and then the rule for line ends if indentation added one.
        kinds: The name of each kind. Token columns hold indices into this.
        rules_by_kind: For the number of a kind, the rules that yield tokens of it. A rule whose
            matches become `$error` tokens is left out.
        indentation: How the layout of lines becomes tokens, or None if it does not.
        splice: A pattern for text to remove before scanning, or None.
        unmatched_code: The error code for characters that start no token.
        mentions_carriage_return: Whether some rule names a CR. If so, a file's CRLF is scanned as
            it is, and otherwise as LF.
    """

    tables: ScannerTables
    rules: tuple[Rule, ...]
    kinds: tuple[str, ...]
    rules_by_kind: Mapping[int, tuple[Rule, ...]]
    indentation: Indentation | None
    splice: str | None
    unmatched_code: str
    mentions_carriage_return: bool

    def value_of(self, kind: int, source: str, start: int, end: int) -> Any:
        """What its rule's converter makes of the token at `source[start:end]`, without splices."""
        text = source[start:end]
        if self.splice:
            text = re.sub(self.splice, "", text)
        rules = self.rules_by_kind.get(kind, ())
        rule = rules[0] if rules else None
        if len(rules) > 1 and any(other.value != rules[0].value for other in rules):
            rule = _rule_that_matched(rules, source, start, end, text)
        return rule.value(text) if rule and rule.value else text

    def line_end_leaves(self, mode: int) -> bool:
        """Whether a line end leaves the mode, so that the end of the text may stand in for it."""
        names = {self.tables.modes[mode], EVERY_MODE}
        return any(
            rule.pop and not names.isdisjoint(rule.modes) and matches_exactly(rule, "\n")
            for rule in self.rules
        )

    def without_comments(self, kind: int, text: str) -> str:
        """A token's text, with a space for each character of the comments inside it."""
        for rule in self.rules_by_kind.get(kind, ()):
            if rule.comments:
                import regex

                text = regex.sub(rule.comments, lambda comment: " " * len(comment[0]), text)
        return text

    def kind_opened_by(self, character: str) -> str | None:
        """The kind of the first pattern that begins with this delimiter, such as a quote."""
        from lexkit.dfa.ast import first_characters
        from lexkit.dfa.parser import parse_rule

        for rule in self.rules:
            if rule.literal or rule.skip:
                continue
            for low, high in first_characters(parse_rule(rule)):
                # A wide range, as in `[^\n]`, holds the character only by chance.
                if low <= ord(character) < high and high - low <= 2:
                    return rule.kind
        return None


def _rule_that_matched(
    rules: Sequence[Rule], source: str, start: int, end: int, spliced: str
) -> Rule | None:
    """Which rule of a kind made a token. The columns do not say, so the rules are tried again.

    They are tried in the source first, where a lookaround sees the text around the token. Then they
    are tried on what the scanner may have seen: the token without splices, and with LF line ends.
    """
    ranked = sorted(rules, key=lambda rule: (-rule.priority, not rule.literal))
    with_lf = spliced.replace("\r\n", "\n").replace("\r", "\n")
    attempts = [(source, start, end), (spliced, 0, len(spliced)), (with_lf, 0, len(with_lf))]
    for text, match_start, match_end in attempts:
        for rule in ranked:
            if matches_exactly(rule, text, match_start, match_end):
                return rule
    return None


def matches_exactly(rule: Rule, text: str, start: int = 0, end: int | None = None) -> bool:
    """Whether the rule's match at `start` stops at `end`, which by default is the text's end."""
    from lexkit.regex_backend import compile_pattern

    match = compile_pattern(rule.text, rule.literal, rule.ignore_case).match(text, start)
    return match is not None and match.end() == (len(text) if end is None else end)
