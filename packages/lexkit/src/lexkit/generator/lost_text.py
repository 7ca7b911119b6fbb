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
    Alternation,
    Characters,
    Concatenation,
    Expression,
    Opaque,
    Repetition,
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
from lexkit.rules import MAIN_MODE, SKIPPED_KIND, LintWarning, Rule

MAX_SAMPLE_LENGTH = 200  # A longer sample would help no reader, and could take long to match.

_CODE = " x"  # In a sample, this stands for text that must not be skipped.


def find_lost_text(rules: Sequence[Rule], grouping: Grouping) -> Iterator[LintWarning]:
    needs_line_ends = any(map(_is_line_end_token, rules))
    for index, rule in enumerate(rules):
        if not rule.literal and rule.error is None:
            in_main_mode = MAIN_MODE in rule.modes
            if found := _check_alone(rule, needs_line_ends and in_main_mode):
                yield LintWarning(index, found[0], f"{label(rule)} {found[1]}")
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


def _initials(rule: Rule) -> charset.CharSet:
    """The characters that a match can begin with. A literal needs no tree for that."""
    if rule.literal:
        return character_set(rule.text[0], rule.ignore_case)
    return first_characters(parse_rule(rule))


def _is_line_end_token(rule: Rule) -> bool:
    """A token that can begin with a line end, and with few other characters, stands for one."""
    if rule.skip or MAIN_MODE not in rule.modes:
        return False
    initials = _initials(rule)
    return charset.contains(initials, "\n") and charset.size(initials) < 8


def _options(rule: Rule) -> list[tuple[Expression, ...]]:
    """The parts of each alternative of a pattern. One rule often holds several sorts of comment."""
    tree = parse_rule(rule)
    options = tree.options if isinstance(tree, Alternation) else (tree,)
    return [option.parts for option in options if isinstance(option, Concatenation)]


def _loops_over(part: Expression, text: str) -> bool:
    """Whether it is a loop that can read all of the text, a character at a time."""

    def reads(node: Expression, character: str) -> bool:
        if isinstance(node, Characters):
            return charset.contains(node.ranges, character)
        return not isinstance(node, Concatenation) and any(
            reads(child, character) for child in children(node)
        )

    is_loop = isinstance(part, Repetition) and part.most is None
    return is_loop and all(reads(part, character) for character in text)


def _check_alone(rule: Rule, needs_line_ends: bool) -> tuple[str, str] | None:
    """The code and the message for an alternative of a pattern that takes more than it should."""
    options = _options(rule)
    for parts in options:
        token = sample(Concatenation(parts))
        if not 0 < len(token) <= MAX_SAMPLE_LENGTH // 2:
            continue
        if isinstance(parts[-1], Opaque):  # A back-reference most likely repeats the opener.
            token += token[0]
        greedy = [part for part in parts[1:] if not (isinstance(part, Repetition) and part.lazy)]
        twice = f"{token}{_CODE} {token}"
        if (
            any(_loops_over(part, twice) for part in greedy[:-1])
            and match_length(rule, twice) == len(twice)
            and match_length(rule, f"{token}{_CODE} ") == len(token)
        ):
            verb = "skips" if rule.skip else "makes one token of"
            return "greedy-token", f"{verb} all of {quote(twice)}, as it runs to the last closer"
        if not rule.skip:
            continue
        text = f"{token}\n{_CODE}"
        if greedy and greedy[-1] is parts[-1] and _loops_over(parts[-1], text):
            if match_length(rule, text) == len(text):
                return "greedy-token", f"skips all of {quote(text)}, and on to the end of the text"
        elif token.endswith("\n"):
            if needs_line_ends and any(_loops_over(part, _CODE) for part in parts):
                return "lost-line-end", f"skips the line end of {quote(token)}, which is a token"
        elif len(options) > 1 and isinstance(parts[-1], Characters):
            # This alternative ends with a closer, so an earlier one must have matched.
            text = token + _CODE
            has_loop = any(isinstance(part, Repetition) for part in parts)
            if has_loop and match_length(rule, text) == len(text):
                return "comment-overlap", f"skips all of {quote(text)}, by an earlier alternative"
    return None


def _rivals_of_trivia(rules: Sequence[Rule], grouping: Grouping) -> Iterator[tuple[int, int]]:
    """Each skipped contestant, with each that competes with it and can begin as it does."""
    rule_of = {
        contestant: rules[index]
        for contestant, index in enumerate(grouping.rule_indices)
        if index < len(rules) and rules[index].error is None
    }
    initials = {contestant: _initials(rule) for contestant, rule in rule_of.items()}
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
            is_confirmed = (
                shared
                and len(text) <= MAX_SAMPLE_LENGTH
                and self.automata.may_match(self.position_of[trivia], text)
                and match_length(skip, text) == len(text)
                and match_length(rule, shared) == len(shared)
            )
            if not is_confirmed:
                continue
            if rule.skip:
                if text.startswith(shared + _CODE) and self._wins(trivia, other, text, len(shared)):
                    loser = "this form" if rule.kind == skip.kind != SKIPPED_KIND else label(rule)
                    message = (
                        f"{label(skip)} wins over {loser} on {quote(text)}, "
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
        skip_tree = parse_rule(self.rule_of[trivia])
        skipped = sample(skip_tree)
        found = automata.shortest_text(
            automata.start(self.position_of[trivia]),
            automata.start(self.position_of[other]),
            lambda skip, token: skip.may_accept and token.may_accept,
        )
        # The rule's own sample is tried too, as the two may have no whole match in common.
        for token in dict.fromkeys([*(found or ())[:1], sample(parse_rule(rule))]):
            for text in (token, token + _CODE, token + _CODE + "\n"):
                yield token, text
            if is_blank(skip_tree):
                yield token, skipped + token
        if found:
            shared, skip_state, token_state = found
            if longer := automata.shortest_text(
                skip_state,
                token_state,
                lambda skip, token: skip.may_accept and not token.may_accept,
            ):
                yield shared, shared + longer[0]
        # A token for any one character loses a comment's opener, though it matches only a part of it.
        initials = _initials(rule)
        if all(charset.contains(initials, each) for each in f"{skipped}x0!"):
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
