"""Decides which rules compete, and at what rank, in each mode and for each set of candidates.

Backends know only priority, length and order. Every finer point of choosing among rules is turned
into those here.
"""

from __future__ import annotations

import string
from collections.abc import Collection, Sequence

import regex
from attrs import frozen

from lexkit.protocols import Contestant
from lexkit.regex_backend import try_rule
from lexkit.rules import MAIN_MODE, Rule


@frozen
class Plan:
    contestants: tuple[Contestant, ...]
    owners: tuple[int, ...]  # contestant ▶ its rule; one past the last rule for a word guard
    groups: tuple[tuple[int, ...], ...]
    modes: tuple[str, ...]
    # Indexed by (mode * contexts + context) * 2 + (1 if a token precedes on this line).
    # Context 0 admits every rule.
    selection: tuple[int, ...]
    groups_in_use: tuple[int, ...]


def make_plan(
    rules: Sequence[Rule], contexts: Sequence[Collection[str]], first_match: bool
) -> Plan:
    named = [mode for rule in rules for mode in rule.modes if mode != "*"]
    modes = tuple(dict.fromkeys([MAIN_MODE, *named]))
    ranking = _FirstMatch(rules) if first_match else _LongestMatch(rules)
    lineups: dict[tuple[_Entry, ...], int] = {}
    selection, in_use = [], set()
    for mode in modes:
        present = [i for i, rule in enumerate(rules) if mode in rule.modes or "*" in rule.modes]
        mid_line = [i for i in present if not rules[i].line_start]
        for context in (None, *contexts):
            for pool in (present, mid_line):
                members = [i for i in pool if context is None or _admits(context, rules[i])]
                lineup = tuple(sorted(ranking.entries(members, pool), key=_tie_order))
                selection.append(lineups.setdefault(lineup, len(lineups)))
                if context is not None or not contexts:
                    in_use.add(selection[-1])
    entries = sorted({entry for lineup in lineups for entry in lineup}, key=_tie_order)
    numbers = {entry: number for number, entry in enumerate(entries)}
    return Plan(
        contestants=tuple(contestant for _, contestant in entries),
        owners=tuple(owner for owner, _ in entries),
        groups=tuple(tuple(numbers[entry] for entry in lineup) for lineup in lineups),
        modes=modes,
        selection=tuple(selection),
        groups_in_use=tuple(sorted(in_use)),
    )


_Entry = tuple[int, Contestant]


def _admits(context: Collection[str], rule: Rule) -> bool:
    return rule.skip or rule.kind in context or (rule.error is not None and not rule.keep)


def _tie_order(entry: _Entry) -> tuple[bool, int, int, str, bool]:
    owner, each = entry
    return not each.literal, owner, each.priority, each.text, each.ignore_case


def _entry(index: int, rule: Rule, priority: int) -> _Entry:
    return index, Contestant(rule.text, rule.literal, rule.ignore_case, priority)


def _spells(rule: Rule, text: str) -> bool:
    return try_rule(rule, text) == len(text)


class _LongestMatch:
    """The usual rules. Where candidates are restricted, a keyword must still not split a word.

    For `goto` that takes a guard which matches one more letter, and whose win means "no match".
    """

    def __init__(self, rules: Sequence[Rule]) -> None:
        self.rules = rules
        self.guards: dict[tuple[int, tuple[int, ...]], tuple[list[int], list[_Entry]]] = {}

    def entries(self, members: list[int], present: list[int]) -> list[_Entry]:
        entries = [_entry(i, self.rules[i], self.rules[i].priority) for i in members]
        patterns = tuple(i for i in present if not self.rules[i].literal)
        absent = set(patterns) - set(members)
        if absent:
            for index in members:
                if (index, patterns) not in self.guards:
                    self.guards[index, patterns] = self.guard(self.rules[index], patterns)
                hosts, guards = self.guards[index, patterns]
                entries += [] if absent.isdisjoint(hosts) else guards
        return entries

    def guard(self, keyword: Rule, patterns: tuple[int, ...]) -> tuple[list[int], list[_Entry]]:
        """The patterns that also match the keyword, and the guard to use where they are absent."""
        if not keyword.literal or not keyword.text.isidentifier():
            return [], []
        rules = self.rules
        hosts = [i for i in patterns if rules[i].priority >= keyword.priority and not rules[i].skip]
        hosts = [i for i in hosts if _spells(rules[i], keyword.text)]

        def continues(letter: str) -> bool:
            return any(_spells(rules[host], keyword.text + letter) for host in hosts)

        plain = "".join(filter(continues, string.ascii_letters + string.digits + "_"))
        if not plain:
            return [], []
        ending = f"[{plain}]" + (r"|[^\W\x00-\x7f]" if continues("é") else "")
        text = f"{regex.escape(keyword.text)}(?-i:{ending})"
        return hosts, [(len(rules), Contestant(text, False, keyword.ignore_case, keyword.priority))]


class _FirstMatch:
    """Lark's way: the first rule that matches wins, however short its match.

    Rules go by priority, then in the order given. A literal that a pattern spells takes that
    pattern's place in the order, so it wins only where the pattern matches no more than it.
    What a skipped pattern matches is skipped, even if it is such a literal.
    """

    def __init__(self, rules: Sequence[Rule]) -> None:
        self.rules = rules
        ordered = sorted(range(len(rules)), key=lambda index: -rules[index].priority)
        self.rank = {index: -place for place, index in enumerate(ordered)}
        patterns = [index for index in ordered if not rules[index].literal]
        self.hosts = {
            index: [
                host
                for host in patterns
                if rules[host].priority == rule.priority and _spells(rules[host], rule.text)
            ]
            for index, rule in enumerate(rules)
            if rule.literal
        }

    def entries(self, members: list[int], present: list[int]) -> list[_Entry]:
        entries = []
        admitted = set(members)
        for index in members:
            rule = self.rules[index]
            hosts = [host for host in self.hosts.get(index, ()) if host in admitted]
            if not any(self.rules[host].ignore_case >= rule.ignore_case for host in hosts):
                entries.append(_entry(index, rule, self.rank[index]))
            for host in hosts:
                folds = rule.ignore_case and _spells(self.rules[host], rule.text.swapcase())
                if rule.skip or not self.rules[host].skip:
                    entries.append((index, Contestant(rule.text, True, folds, self.rank[host])))
                if folds == rule.ignore_case:
                    break
        return entries
