"""Decides which rules compete at a position, and which of them wins.

A backend knows only *contestants*, which are literals and patterns with a priority, and *groups* of
them. In a group, the highest priority wins, then the longest match, then the lowest index. This
module turns every finer point of choosing among rules into those three things:

- Modes, contexts and `line_start` each take some rules out of play. So each combination of them
  has a group, and combinations with the same contestants share one.
- A literal beats a pattern that matches the same text, because literals get the lower indices.
- In a context, a keyword must not split a word. `_LongestMatch` adds word guards for that.
- In Lark's grammars the first match wins. `_FirstMatch` turns the order of rules into priorities.

For example, take the rules `NAME = /[a-z]+/` and `"if"`, and a context that admits only NAME. The
contestants are 0 for "if" and 1 for NAME. Context 0, which admits all rules, has the group (0, 1).
Context 1 has the group (1,), so there the text "if" is a NAME.
"""

from __future__ import annotations

import string
from collections.abc import Collection, Sequence
from typing import NamedTuple

import regex
from attrs import frozen

from lexkit.protocols import Contestant
from lexkit.regex_backend import match_length
from lexkit.rules import EVERY_MODE, MAIN_MODE, Rule

_ASCII_WORD_CHARACTERS = string.ascii_letters + string.digits + "_"
_OTHER_WORD_CHARACTER = r"[^\W\x00-\x7f]"


@frozen
class Grouping:
    """The contestants of a lexer, and which of them compete where.

    Attributes:
        contestants: The contestants of all groups. Of two equal matches, the lower index wins.
        rule_indices: For each contestant, the index of its rule. A word guard has no rule, and gets
            the index after the last.
        groups: For each group, its contestants in rising order.
        modes: The name of each mode. The main mode is the first.
        group_table: The group in force is at `(mode * context_count + context) * 2 + mid_line`,
            where `mid_line` is 1 if a token precedes on the same line, and 0 otherwise. Context 0
            admits every rule, and the parser's contexts follow it.
        groups_in_use: The groups that valid input is scanned with. Where a parser has contexts,
            context 0 serves only to name an unexpected token, so its groups do not count.
    """

    contestants: tuple[Contestant, ...]
    rule_indices: tuple[int, ...]
    groups: tuple[tuple[int, ...], ...]
    modes: tuple[str, ...]
    group_table: tuple[int, ...]
    groups_in_use: tuple[int, ...]


class _Entry(NamedTuple):
    """A contestant that has no number yet, and the index of its rule."""

    rule: int
    contestant: Contestant


def group_rules(
    rules: Sequence[Rule], contexts: Sequence[Collection[str]], first_match: bool
) -> Grouping:
    """Makes the groups. `contexts` holds the kinds that each of a parser's contexts admits."""
    named_modes = [mode for rule in rules for mode in rule.modes if mode != EVERY_MODE]
    modes = tuple(dict.fromkeys([MAIN_MODE, *named_modes]))
    policy = _FirstMatch(rules) if first_match else _LongestMatch(rules)

    group_numbers: dict[tuple[_Entry, ...], int] = {}
    group_table = []
    groups_in_use = set()
    for mode in modes:
        at_line_start = [
            index
            for index, rule in enumerate(rules)
            if mode in rule.modes or EVERY_MODE in rule.modes
        ]
        mid_line = [index for index in at_line_start if not rules[index].line_start]
        for context in (None, *contexts):
            for active in (at_line_start, mid_line):
                admitted = [
                    index for index in active if context is None or _admits(context, rules[index])
                ]
                group = tuple(sorted(policy.entries(admitted, active), key=_tie_order))
                number = group_numbers.setdefault(group, len(group_numbers))
                group_table.append(number)
                if context is not None or not contexts:
                    groups_in_use.add(number)

    entries = sorted({entry for group in group_numbers for entry in group}, key=_tie_order)
    index_of = {entry: index for index, entry in enumerate(entries)}
    return Grouping(
        contestants=tuple(entry.contestant for entry in entries),
        rule_indices=tuple(entry.rule for entry in entries),
        groups=tuple(tuple(index_of[entry] for entry in group) for group in group_numbers),
        modes=modes,
        group_table=tuple(group_table),
        groups_in_use=tuple(sorted(groups_in_use)),
    )


def _admits(context: Collection[str], rule: Rule) -> bool:
    """Trivia and errors may come anywhere, so their rules are in every context."""
    return rule.skip or rule.kind in context or (rule.error is not None and not rule.keep)


def _tie_order(entry: _Entry) -> tuple[bool, int, int, str, bool]:
    """Literals come first, and then earlier rules. The other parts only make the order total."""
    contestant = entry.contestant
    return (
        not contestant.literal,
        entry.rule,
        contestant.priority,
        contestant.text,
        contestant.ignore_case,
    )


def _entry(index: int, rule: Rule, priority: int) -> _Entry:
    return _Entry(index, Contestant(rule.text, rule.literal, rule.ignore_case, priority))


def _matches_all_of(rule: Rule, text: str) -> bool:
    return match_length(rule, text) == len(text)


class _WordGuard(NamedTuple):
    """The guard of one keyword, and the patterns that match the keyword too."""

    entry: _Entry
    word_patterns: list[int]


class _LongestMatch:
    """The usual policy: each rule is a contestant with its own priority. It also adds word guards.

    Take the rules `"goto"` and `NAME = /[a-z]+/`, and the text "gotoend". With all rules in play,
    NAME has the longer match. But in a context that admits only "goto", the keyword would win, and
    would split the word into "goto" and "end".

    So that context gets one more contestant, the *word guard* `goto[a-z]`. It matches the keyword
    and one more character of a word, and so beats the keyword on "gotoend", but not on "goto end".
    The scanner takes a guard's win for no match, and tries all rules. The parser then gets the NAME
    "gotoend", and reports it.
    """

    def __init__(self, rules: Sequence[Rule]) -> None:
        self.rules = rules
        self.entry_of = [_entry(index, rule, rule.priority) for index, rule in enumerate(rules)]
        # The results of `_word_guard`, by its arguments. Most contexts ask for the same ones.
        self.guards: dict[tuple[int, tuple[int, ...]], _WordGuard | None] = {}

    def entries(self, admitted: list[int], active: list[int]) -> list[_Entry]:
        """The group in which a context admits some of the `active` rules. Both lists hold indices."""
        entries = [self.entry_of[index] for index in admitted]
        patterns = tuple(index for index in active if not self.rules[index].literal)
        excluded = set(patterns) - set(admitted)
        if excluded:
            for index in admitted:
                if (index, patterns) not in self.guards:
                    self.guards[index, patterns] = self._word_guard(index, patterns)
                guard = self.guards[index, patterns]
                if guard and not excluded.isdisjoint(guard.word_patterns):
                    entries.append(guard.entry)
        return entries

    def _word_guard(self, index: int, patterns: tuple[int, ...]) -> _WordGuard | None:
        """The guard for a rule, if it is a keyword that one of the patterns can make longer."""
        rules = self.rules
        keyword = rules[index]
        if not keyword.literal or not keyword.text.isidentifier():
            return None
        word_patterns = [
            pattern
            for pattern in patterns
            if rules[pattern].priority >= keyword.priority
            and not rules[pattern].skip
            and _matches_all_of(rules[pattern], keyword.text)
        ]

        def continues_word(character: str) -> bool:
            longer = keyword.text + character
            return any(_matches_all_of(rules[pattern], longer) for pattern in word_patterns)

        ascii_endings = "".join(filter(continues_word, _ASCII_WORD_CHARACTERS))
        if not ascii_endings:
            return None
        ending = f"[{ascii_endings}]"
        # One letter stands for all the word characters beyond ASCII, which are too many to try.
        if continues_word("é"):
            ending += f"|{_OTHER_WORD_CHARACTER}"
        # The keyword may ignore case, but the ending must be just what was tried.
        text = f"{regex.escape(keyword.text)}(?-i:{ending})"
        guard = Contestant(text, False, keyword.ignore_case, keyword.priority)
        return _WordGuard(_Entry(len(rules), guard), word_patterns)


class _FirstMatch:
    """Lark's policy: the first rule that matches wins, however short its match.

    The rules are ranked by priority, and then in the order given. Each rank becomes a priority of its
    own. With `INT = /[0-9]+/` before `FLOAT = /[0-9]+[.][0-9]+/`, INT gets priority 0 and FLOAT -1,
    so the first token of "1.5" is the INT "1".

    Keywords are the exception. If a pattern of the same priority matches all of a literal, it is a
    *host* of that literal. Lark matches only the host, and then checks whether the match is the
    literal. So here the literal takes the rank of its host, where it wins only a tie in length. With
    `NAME = /[a-z]+/` as the host of `"if"`, the text "if" is the keyword, and "iffy" is a NAME. In
    a context without NAME, the literal has its own rank, and splits "iffy" as it does in Lark.

    What a skipped host matches is skipped, even if it is such a literal.
    """

    def __init__(self, rules: Sequence[Rule]) -> None:
        self.rules = rules
        ranked = sorted(range(len(rules)), key=lambda index: -rules[index].priority)
        # For each rule, the priority that stands for its rank.
        self.priority_of = {index: -rank for rank, index in enumerate(ranked)}
        patterns = [index for index in ranked if not rules[index].literal]

        def hosts(literal: Rule) -> list[int]:
            return [
                index
                for index in patterns
                if rules[index].priority == literal.priority
                and _matches_all_of(rules[index], literal.text)
            ]

        # For each literal, its hosts, best first.
        self.hosts_of = {index: hosts(rule) for index, rule in enumerate(rules) if rule.literal}
        self.entry_of = [
            _entry(index, rule, self.priority_of[index]) for index, rule in enumerate(rules)
        ]

    def entries(self, admitted: list[int], active: list[int]) -> list[_Entry]:
        """The group of the `admitted` rules. The other `active` rules make no difference here."""
        rules = self.rules
        entries = []
        is_admitted = set(admitted)
        for index in admitted:
            rule = rules[index]
            hosts = [host for host in self.hosts_of.get(index, ()) if host in is_admitted]
            # A literal that ignores case keeps its own rank too, unless a host ignores case.
            if not any(rules[host].ignore_case or not rule.ignore_case for host in hosts):
                entries.append(self.entry_of[index])
            for host in hosts:
                # At the host's rank, the literal ignores case only if the host takes both cases.
                ignore_case = rule.ignore_case and _matches_all_of(
                    rules[host], rule.text.swapcase()
                )
                if rule.skip or not rules[host].skip:
                    contestant = Contestant(rule.text, True, ignore_case, self.priority_of[host])
                    entries.append(_Entry(index, contestant))
                # If this host takes every spelling of the literal, none is left for the later ones.
                if ignore_case == rule.ignore_case:
                    break
        return entries
