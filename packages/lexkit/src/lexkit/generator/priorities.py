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

import re
import string
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from lexkit.generator.pattern_tester import PatternTester
from lexkit.protocols import Contestant
from lexkit.rules import EVERY_MODE, MAIN_MODE, Context, Rule

# One letter stands for all the word characters beyond ASCII, which are too many to try.
_WORD_CHARACTERS = string.ascii_letters + string.digits + "_é"
_OTHER_WORD_CHARACTER = r"[^\W\x00-\x7f]"


class Grouping(NamedTuple):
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
    """A contestant that has no number yet, and the index of its rule.

    Entries sort in the order that wins ties: literals come first, and then earlier rules.
    """

    is_pattern: bool
    rule: int
    priority: int
    text: str
    ignore_case: bool


def group_rules(rules: Sequence[Rule], contexts: Sequence[Context], first_match: bool) -> Grouping:
    """Makes the groups. `contexts` holds a parser's contexts, from 1 on."""
    named_modes = [mode for rule in rules for mode in rule.modes if mode != EVERY_MODE]
    modes = tuple(dict.fromkeys([MAIN_MODE, *named_modes]))
    policy = _FirstMatch(rules) if first_match else _LongestMatch(rules)
    admitted_by_context = _admitted_rules(rules, [context.kinds for context in contexts])
    merged_by_context = admitted_by_context
    if any(context.kinds != context.merged_kinds for context in contexts):
        merged_by_context = _admitted_rules(rules, [context.merged_kinds for context in contexts])

    group_numbers: dict[frozenset[_Entry], int] = {}

    def groups_of_contexts(active: frozenset[int]) -> list[int]:
        groups = [
            policy.entries(admitted & active, merged, active)
            for admitted, merged in zip(admitted_by_context, merged_by_context, strict=True)
        ]
        return [group_numbers.setdefault(frozenset(group), len(group_numbers)) for group in groups]

    group_table: list[int] = []
    groups_in_use: set[int] = set()
    for mode in modes:
        in_mode = frozenset(
            index
            for index, rule in enumerate(rules)
            if mode in rule.modes or EVERY_MODE in rule.modes
        )
        anywhere = frozenset(index for index in in_mode if not rules[index].line_start)
        at_line_start = groups_of_contexts(in_mode)
        mid_line = at_line_start if anywhere == in_mode else groups_of_contexts(anywhere)
        numbers = list(chain.from_iterable(zip(at_line_start, mid_line, strict=True)))
        group_table += numbers
        groups_in_use.update(numbers[2:] if contexts else numbers)

    entries = sorted(frozenset().union(*group_numbers))
    index_of = {entry: index for index, entry in enumerate(entries)}
    return Grouping(
        contestants=tuple(_contestant(entry, rules) for entry in entries),
        rule_indices=tuple(entry.rule for entry in entries),
        groups=tuple(tuple(sorted(map(index_of.__getitem__, group))) for group in group_numbers),
        modes=modes,
        group_table=tuple(group_table),
        groups_in_use=tuple(sorted(groups_in_use)),
    )


def _contestant(entry: _Entry, rules: Sequence[Rule]) -> Contestant:
    if not entry.is_pattern and rules[entry.rule].whole_word:
        # A digit may come before it, as in "10px".
        before = r"(?<![^\W\d])" if re.match(r"\w", entry.text) else ""
        after = r"(?!\w)" if re.match(r"\w", entry.text[-1]) else ""
        text = before + re.escape(entry.text) + after
        return Contestant(text, False, entry.ignore_case, entry.priority)
    return Contestant(entry.text, not entry.is_pattern, entry.ignore_case, entry.priority)


def _admitted_rules(rules: Sequence[Rule], contexts: Iterable[Collection[str]]) -> list[set[int]]:
    """For each context from 0 on, the indices of the rules that it admits."""
    rules_of_kind: dict[str, list[int]] = {}
    everywhere = set()
    for index, rule in enumerate(rules):
        rules_of_kind.setdefault(rule.kind, []).append(index)
        # Trivia and errors may come anywhere, so their rules are in every context.
        if rule.skip or (rule.error is not None and not rule.keep):
            everywhere.add(index)
    return [
        everywhere.union(*filter(None, map(rules_of_kind.get, kinds)))
        for kinds in (rules_of_kind, *contexts)
    ]


def _entry(index: int, rule: Rule, priority: int) -> _Entry:
    return _Entry(not rule.literal, index, priority, rule.text, rule.ignore_case)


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
        self.tester = PatternTester(rules)
        self.patterns = frozenset(index for index, rule in enumerate(rules) if not rule.literal)
        self.keywords = frozenset(
            index for index, rule in enumerate(rules) if rule.literal and rule.text.isidentifier()
        )
        # The results of `_word_guard`, by its arguments. Most contexts ask for the same ones.
        self.guards: dict[tuple[int, frozenset[int]], _WordGuard | None] = {}

    def entries(self, admitted: set[int], merged: set[int], active: frozenset[int]) -> list[_Entry]:
        """The group in which a context admits some of the `active` rules. The sets hold indices."""
        entries = list(map(self.entry_of.__getitem__, admitted))
        patterns = self.patterns & active
        if excluded := patterns - admitted:
            for index in admitted & self.keywords:
                if (index, patterns) not in self.guards:
                    self.guards[index, patterns] = self._word_guard(index, patterns)
                guard = self.guards[index, patterns]
                if guard and not excluded.isdisjoint(guard.word_patterns):
                    entries.append(guard.entry)
        return entries

    def _word_guard(self, index: int, patterns: frozenset[int]) -> _WordGuard | None:
        """The guard for a keyword, if one of the patterns can make it longer."""
        rules = self.rules
        keyword = rules[index]
        word_patterns = [
            pattern
            for pattern in self.tester.patterns_matching(keyword.text)
            if pattern in patterns
            and rules[pattern].priority >= keyword.priority
            and not rules[pattern].skip
        ]
        endings = frozenset().union(
            *(self.tester.endings(each, keyword.text, _WORD_CHARACTERS) for each in word_patterns)
        )
        ending = _pattern_for_endings(endings)
        if ending is None:
            return None
        text = re.escape(keyword.text) + ending
        guard = _Entry(True, len(rules), keyword.priority, text, keyword.ignore_case)
        return _WordGuard(guard, word_patterns)


@lru_cache(maxsize=64)
def _pattern_for_endings(endings: frozenset[str]) -> str | None:
    """A pattern for one of these word characters, or None if none of them is ASCII."""
    ascii_endings = "".join(sorted(endings - {"é"}))
    if not ascii_endings:
        return None
    others = f"|{_OTHER_WORD_CHARACTER}" if "é" in endings else ""
    # The keyword may ignore case, but the ending must be just what was tried.
    return f"(?-i:[{ascii_endings}]{others})"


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

    Lark's contexts are those of LALR. A narrower context keeps the ranks of Lark's, so that a token
    which wins there, and which the parser can take, wins here too.

    What a skipped host matches is skipped, even if it is such a literal.
    """

    def __init__(self, rules: Sequence[Rule]) -> None:
        self.rules = rules
        ranked = sorted(range(len(rules)), key=lambda index: -rules[index].priority)
        # For each rule, the priority that stands for its rank.
        self.priority_of = {index: -rank for rank, index in enumerate(ranked)}
        self.tester = PatternTester(rules)
        # For each literal that has hosts, those hosts, best first.
        self.hosts_of = {
            index: hosts
            for index, rule in enumerate(rules)
            if rule.literal and (hosts := self._hosts(rule))
        }
        self.all_hosts = frozenset().union(*self.hosts_of.values())
        self.entry_of = [
            _entry(index, rule, self.priority_of[index]) for index, rule in enumerate(rules)
        ]
        # For each set of hosts that a context admits, the entries of the literals. Few sets occur.
        self.hosted_entries: dict[frozenset[int], dict[int, list[_Entry]]] = {}

    def _hosts(self, literal: Rule) -> list[int]:
        matching = self.tester.patterns_matching(literal.text)
        return [index for index in matching if self.rules[index].priority == literal.priority]

    def entries(self, admitted: set[int], merged: set[int], active: frozenset[int]) -> list[_Entry]:
        """The group of the `admitted` rules, where Lark would admit the `merged` ones."""
        hosts = self.all_hosts & merged & active
        hosted = self.hosts_of.keys() & admitted if hosts else set()
        entries = list(map(self.entry_of.__getitem__, admitted - hosted))
        known = self.hosted_entries.setdefault(hosts, {})
        for index in hosted:
            if index not in known:
                known[index] = self._entries_of_literal(index, hosts)
            entries += known[index]
        return entries

    def _entries_of_literal(self, index: int, admitted_hosts: frozenset[int]) -> list[_Entry]:
        rules = self.rules
        rule = rules[index]
        hosts = [host for host in self.hosts_of[index] if host in admitted_hosts]
        entries = []
        # A literal that ignores case keeps its own rank too, unless a host ignores case.
        if not any(rules[host].ignore_case or not rule.ignore_case for host in hosts):
            entries.append(self.entry_of[index])
        for host in hosts:
            # At the host's rank, the literal ignores case only if the host takes both cases.
            ignore_case = rule.ignore_case and self.tester.matches_all(host, rule.text.swapcase())
            if rule.skip or not rules[host].skip:
                entries.append(_Entry(False, index, self.priority_of[host], rule.text, ignore_case))
            # If this host takes every spelling of the literal, none is left for the later ones.
            if ignore_case == rule.ignore_case:
                break
        return entries
