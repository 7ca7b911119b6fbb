"""Finds the tokens that must not be in a context unless the parser can really take them.

A parser that merges states gives its lexer contexts that are too wide. A token in such a context
*steals* from another if it wins on a text where the other would have let the parse go on. Take the
context {"=", BARE} with `BARE = /[a-z=]+/`, in a state where only "=" is valid. On "=v", BARE steals
from "=". The parser asks for these *thieves*, and splits its states until it is sure of each.

To call a token a thief wrongly costs only states. But most overlaps must be cleared, or the states
of a real grammar would multiply. So a longer match steals only if what it adds could have begun the
next token: "*=" does not steal from "*" where no "=" can follow a "*".
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache

from lexkit.generator.overlaps import DEAD, MAX_PAIRS, RuleAutomata, State
from lexkit.generator.priorities import group_rules
from lexkit.rules import Context, Rule


def find_thieves(
    rules: Sequence[Rule],
    contexts: Sequence[Context],
    first_match: bool,
    followers: Callable[[str], Collection[str]],
    implicit_kinds: Collection[str],
) -> list[set[str]]:
    """For each context, the kinds that may steal there.

    Args:
        followers: Gives the kinds that may come right after a kind.
        implicit_kinds: The kinds that the scanner makes with no rule, such as the end of the input.
            A token of any other kind that has no rule comes from feedback, out of any token.
    """
    grouping = group_rules(rules, contexts, first_match)
    scanned_kinds = {*implicit_kinds, *(rule.kind for rule in rules)}
    automata = RuleAutomata(rules)
    rule_of = grouping.rule_indices
    priorities = [contestant.priority for contestant in grouping.contestants]
    first_columns: dict[str, set[int]] = {kind: set() for kind in scanned_kinds}
    trivia_columns: set[int] = set()
    for index, rule in enumerate(rules):
        is_trivia = rule.skip or rule.kind in implicit_kinds
        (trivia_columns if is_trivia else first_columns[rule.kind]).update(
            automata.start(index).moves
        )

    @cache
    def next_columns(index: int) -> set[int]:
        """The characters that may come after a match of this rule in a valid text."""
        rule = rules[index]
        kinds = followers(rule.kind)
        # Any token may follow trivia, and so it may follow a line end in brackets.
        if rule.skip or rule.kind in implicit_kinds or not scanned_kinds.issuperset(kinds):
            return set(automata.columns)
        return trivia_columns.union(*map(first_columns.__getitem__, kinds))

    @cache
    def steals(thief: int, victim: int) -> bool:
        return priorities[thief] >= priorities[victim] and _can_win(
            automata.start(rule_of[thief]),
            automata.start(rule_of[victim]),
            outranks=priorities[thief] > priorities[victim],
            wins_ties=thief < victim,
            next_columns=next_columns(rule_of[victim]),
        )

    # A word guard steals only where its keyword does, and it has no rule.
    contestants_of: dict[int, list[int]] = {}
    for contestant, index in enumerate(rule_of):
        contestants_of.setdefault(index, []).append(contestant)
    rivals: list[set[int]] = [set() for _ in rule_of]
    for pair in _rules_that_start_alike(automata):
        for index, other in (pair, pair[::-1]):
            for contestant in contestants_of.get(index, ()):
                rivals[contestant].update(contestants_of.get(other, ()))

    groups_per_mode = 2 * (len(contexts) + 1)
    thieves: list[set[str]] = []
    for number, context in enumerate(contexts, 1):
        # A token that feedback is to change is scanned only if nothing in the context matches.
        thieves.append(set() if scanned_kinds.issuperset(context.kinds) else set(context.kinds))
        for mode_start in range(0, len(grouping.group_table), groups_per_mode):
            group = set(grouping.groups[grouping.group_table[mode_start + 2 * number]])
            for thief in group:
                if any(steals(thief, victim) for victim in rivals[thief] & group):
                    thieves[-1].add(rules[rule_of[thief]].kind)
    return thieves


def _rules_that_start_alike(automata: RuleAutomata) -> Iterator[tuple[int, int]]:
    """The pairs of rules that may both match at one position. A lexer may have thousands of literals."""
    rules = automata.rules
    by_column: dict[int, list[int]] = {}
    by_text: dict[str, list[int]] = {}
    for index, rule in enumerate(rules):
        for column in automata.start(index).moves:
            by_column.setdefault(column, []).append(index)
        if rule.literal:
            by_text.setdefault(rule.text.upper().casefold(), []).append(index)
    for index, rule in enumerate(rules):
        if rule.literal:
            text = rule.text.upper().casefold()
            lists = [by_text.get(text[:end], []) for end in range(1, len(text) + 1)]
        else:
            lists = [by_column[column] for column in automata.start(index).moves]
        for other in set().union(*lists):
            if rules[other].kind != rule.kind:
                yield index, other


def _can_win(
    thief: State, victim: State, outranks: bool, wins_ties: bool, next_columns: set[int]
) -> bool:
    """Whether there is a text on which both match, the thief wins, and the victim was of use.

    The victim is of use if one of `next_columns` comes after its match.
    """
    # Each entry also says whether the thief has matched, and whether the victim's match is of use.
    queue = [(thief, victim, False, False)]
    seen = set(queue)
    for thief, victim, thief_matched, victim_matched in queue:  # The queue grows during the loop.
        thief_matched = thief.may_accept or (thief_matched and outranks)
        victim_matched = victim_matched and not victim.must_accept
        ties = victim.may_accept and (outranks or wins_ties)
        if (thief_matched and (victim_matched or ties)) or len(seen) > MAX_PAIRS:
            return True
        if victim_matched or victim.may_accept:
            columns = thief.moves.keys() | victim.moves.keys() if outranks else thief.moves.keys()
        elif thief_matched and outranks:
            columns = victim.moves.keys()
        else:
            columns = thief.moves.keys() & victim.moves.keys()
        entries = {
            (
                thief.moves.get(column, DEAD),
                victim.moves.get(column, DEAD),
                thief_matched,
                victim_matched or (victim.may_accept and column in next_columns),
            )
            for column in columns
        }
        queue += entries - seen
        seen |= entries
    return False
