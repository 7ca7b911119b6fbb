"""Warns of rules by which a scan loses text, or joins tokens, and reports no error.

Each check makes a sample text, and warns only if `regex` confirms the fault on that sample. Cheap
tests come first, because to compile a pattern takes longer than all the rest of its build.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from lexkit._copied.source import quote
from lexkit.dfa import charset
from lexkit.dfa.ast import (
    Characters,
    Concatenation,
    Expression,
    Repetition,
    all_characters,
    children,
    first_characters,
    is_blank,
    sample,
)
from lexkit.dfa.characters import character_set
from lexkit.dfa.parser import parse_rule
from lexkit.generator.lint import label
from lexkit.generator.overlaps import RuleAutomata
from lexkit.generator.priorities import Grouping
from lexkit.regex_backend import match_length
from lexkit.rules import LintWarning, Rule

MAX_SAMPLE_LENGTH = 200  # A longer sample would help no reader, and could take long to match.

_CODE = " x"  # In a sample, this stands for text that must not be skipped.


def find_lost_text(rules: Sequence[Rule], grouping: Grouping) -> Iterator[LintWarning]:
    yield from _find_greedy(rules)
    rivals = list(_rivals_of_trivia(rules, grouping))
    involved = sorted({contestant for pair in rivals for contestant in pair})
    overlaps = _Overlaps(rules, grouping, involved)
    reported = set()
    for trivia, other in rivals:
        if grouping.rule_indices[other] not in reported and (
            warning := overlaps.check(trivia, other)
        ):
            reported.add(warning.rule)
            yield warning


def _find_greedy(rules: Sequence[Rule]) -> Iterator[LintWarning]:
    """Finds a pattern such as `".*"`, which runs from the first opener to the last closer."""
    for index, rule in enumerate(rules):
        if rule.literal or rule.error is not None:
            continue
        tree = parse_rule(rule)
        token = sample(tree)
        text = f"{token}{_CODE} {token}"
        if (
            len(text) <= MAX_SAMPLE_LENGTH
            and _has_greedy_middle(tree, text)
            and match_length(rule, text) == len(text)
            and match_length(rule, f"{token}{_CODE} ") == len(token)
        ):
            verb = "skips" if rule.skip else "makes one token of"
            message = f"{label(rule)} {verb} all of {quote(text)}, as it runs to the last closer"
            yield LintWarning(index, "greedy-token", message)


def _has_greedy_middle(tree: Expression, text: str) -> bool:
    """Whether, between an opener and a closer, a greedy loop can read the text a character at a time."""

    def reads(node: Expression, character: str) -> bool:
        if isinstance(node, Characters):
            return charset.contains(node.ranges, character)
        return not isinstance(node, Concatenation) and any(
            reads(child, character) for child in children(node)
        )

    return isinstance(tree, Concatenation) and any(
        isinstance(part, Repetition)
        and not (part.lazy or part.most)
        and all(reads(part, character) for character in text)
        for part in tree.parts[1:-1]
    )


def _rivals_of_trivia(rules: Sequence[Rule], grouping: Grouping) -> Iterator[tuple[int, int]]:
    """Each skipped contestant, with each that competes with it and can begin as it does."""
    rule_of = {
        contestant: rules[index]
        for contestant, index in enumerate(grouping.rule_indices)
        if index < len(rules) and rules[index].error is None
    }
    initials = {
        contestant: character_set(rule.text[0], rule.ignore_case)
        if rule.literal
        else first_characters(parse_rule(rule))
        for contestant, rule in rule_of.items()
    }
    groups = [grouping.groups[group] for group in grouping.groups_in_use]
    for trivia in (contestant for contestant, rule in rule_of.items() if rule.skip):
        competitors = set().union(*(group for group in groups if trivia in group))
        for other in sorted(competitors & rule_of.keys()):
            if rule_of[other] is not rule_of[trivia] and charset.overlap(
                initials[trivia], initials[other]
            ):
                yield trivia, other


class _Overlaps:
    """Compares the contestants that are `involved`. The automata are made only if there are any."""

    def __init__(self, rules: Sequence[Rule], grouping: Grouping, involved: list[int]) -> None:
        self.grouping = grouping
        self.rule_of = {
            contestant: rules[grouping.rule_indices[contestant]] for contestant in involved
        }
        self.position_of = {contestant: position for position, contestant in enumerate(involved)}

    @cached_property
    def automata(self) -> RuleAutomata:
        return RuleAutomata(list(self.rule_of.values()))

    def check(self, trivia: int, other: int) -> LintWarning | None:
        """The warning for a text that both match, if the skipped one can take it from the other."""
        index = self.grouping.rule_indices[other]
        rule = self.rule_of[other]
        skip = self.rule_of[trivia]
        if rule.skip and (is_blank(parse_rule(rule)) or is_blank(parse_rule(skip))):
            return None
        for shared, text in self._samples(trivia, other):
            if len(text) > MAX_SAMPLE_LENGTH or match_length(skip, text) != len(text):
                continue
            if not shared or match_length(rule, shared) != len(shared):
                continue
            if rule.skip:
                if text == shared + _CODE and self._wins(trivia, other, text, len(shared)):
                    message = (
                        f"{label(skip)} wins over {label(rule)} on {quote(text)}, "
                        f"so the {quote(_CODE.strip())} is skipped too"
                    )
                    return LintWarning(index, "comment-overlap", message)
            elif self._wins(trivia, other, text):
                message = f"{label(rule)} matches {quote(shared)}, but the skipped {label(skip)}"
                message += (
                    " matches it too, and wins"
                    if text == shared
                    else f" takes all of {quote(text)}"
                )
                return LintWarning(index, "skip-overlap", message)
        return None

    def _samples(self, trivia: int, other: int) -> Iterator[tuple[str, str]]:
        """Texts that the other contestant may match, each with a text in which it may be skipped."""
        automata = self.automata
        rule = self.rule_of[other]
        skipped = sample(parse_rule(self.rule_of[trivia]))
        found = automata.shortest_text(
            automata.start(self.position_of[trivia]),
            automata.start(self.position_of[other]),
            lambda skip, token: skip.may_accept and token.may_accept,
        )
        if found:
            shared, skip_state, token_state = found
            # A rule that leaves the DFA seems to accept too early, so its own sample is tried too.
            for token in dict.fromkeys([shared, sample(parse_rule(rule))]):
                for text in (token, token + _CODE, skipped + token):
                    yield token, text
            if longer := automata.shortest_text(
                skip_state,
                token_state,
                lambda skip, token: skip.may_accept and not token.may_accept,
            ):
                yield shared, shared + longer[0]
        # A token for any one character loses a comment's opener, though it matches only a part of it.
        if all(
            charset.contains(all_characters(parse_rule(rule)), each) for each in f"{skipped}x0!"
        ):
            yield skipped[:1], skipped

    def _wins(self, trivia: int, other: int, text: str, other_length: int | None = None) -> bool:
        """Whether trivia that matches all of a text wins it. `other_length` demands that match."""
        length = match_length(self.rule_of[other], text)
        if other_length not in (None, length):
            return False
        if length is None:
            return True
        priorities = [self.grouping.contestants[each].priority for each in (trivia, other)]
        if self.rule_of[trivia].priority > self.rule_of[other].priority:
            return False  # The author has said which should win.
        return (priorities[0], len(text), -trivia) > (priorities[1], length, -other)
