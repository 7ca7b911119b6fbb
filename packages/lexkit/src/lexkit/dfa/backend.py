r"""The `dfa` backend: one minimal DFA for all contestants, with a start state for each group.

This is how lex works: the NFAs of all patterns are run side by side as one DFA, and each accepting
state names its pattern (Aho, Lam, Sethi and Ullman, "Compilers: Principles, Techniques, and Tools",
2006, section 3.8).

Unlike lex, it refuses no pattern. A contestant that the DFA cannot express, or that would make it
too large, is left out as a *fallback*. The DFA holds a *trigger* in its place, which matches the
start of its matches. For `\[(=*)\[.*?\]\1\]`, the scanner then calls `regex` only once it has read
as far as the back-reference. If a trigger is too large itself, it is cut down to one character.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence

from lexkit.dfa.ast import Characters, first_characters, unrolled_size
from lexkit.dfa.automaton import Dfa
from lexkit.dfa.blame import shares, worst
from lexkit.dfa.characters import character_set
from lexkit.dfa.charset import Alphabet, partition
from lexkit.dfa.layout import lay_out
from lexkit.dfa.minimise_kernel import minimise
from lexkit.dfa.nfa import CONTESTANT, TRIGGER, Nfa
from lexkit.dfa.parser import parse
from lexkit.dfa.subsets_kernel import SubsetConstruction
from lexkit.dfa.table import DfaTable, without_dfa
from lexkit.protocols import Contestant

# These limit the NFA states of one contestant, and of all together.
MAX_RULE_STATES = 20_000
MAX_NFA_STATES = 200_000
# Each try cuts down the contestants that made the last one too large. After this many failures,
# all that are under suspicion are cut down.
MAX_TRIES = 8


def build(contestants: Sequence[Contestant], groups: Sequence[Sequence[int]]) -> DfaTable:
    builder = _Builder(contestants, groups)
    opaque = {index for index, pattern in builder.patterns.items() if pattern.obstacle}
    built = builder.dfa_within_limits()
    if built is None:
        oversized = tuple(sorted(set(range(len(contestants))) - opaque))
        return without_dfa(tuple(map(tuple, groups)), oversized)
    dfa, alphabet, cut_down = built
    left_out = opaque | cut_down
    fallbacks = tuple(tuple(filter(left_out.__contains__, group)) for group in groups)
    return lay_out(minimise(dfa), alphabet, fallbacks, oversized=tuple(sorted(cut_down - opaque)))


class _TooLargeError(Exception):
    """The DFA has passed a limit. `counts` holds the share of each contestant in that."""

    def __init__(self, counts: Counter[int]) -> None:
        self.counts = counts


class _Builder:
    """Tries to build the DFA. A contestant that is *cut down* has a trigger of one character."""

    def __init__(self, contestants: Sequence[Contestant], groups: Sequence[Sequence[int]]) -> None:
        self.contestants = contestants
        self.groups = groups
        self.patterns = {
            index: parse(contestant.text, contestant.ignore_case)
            for index, contestant in enumerate(contestants)
            if not contestant.literal
        }

    def dfa_within_limits(self) -> tuple[Dfa, Alphabet, set[int]] | None:
        """The DFA, its alphabet, and the contestants that were cut down. None if that is not enough."""
        cut_down = self._too_large_for_nfa()
        failures = 0
        while True:
            try:
                return *self._determinise(cut_down), cut_down
            except _TooLargeError as error:
                failures += 1
                counts, suspects = self._suspects(error.counts, cut_down)
                if not suspects:
                    return None
                cut_down |= worst(counts, suspects) if failures < MAX_TRIES else suspects

    def _too_large_for_nfa(self) -> set[int]:
        """The contestants that pass the limits on NFA states. The smallest get their room first."""
        sizes = [1 + len(contestant.text) for contestant in self.contestants]
        for index, pattern in self.patterns.items():
            sizes[index] = unrolled_size(pattern.tree)
        too_large = set()
        total = 0
        for index in sorted(range(len(sizes)), key=sizes.__getitem__):
            total += sizes[index]
            if sizes[index] > MAX_RULE_STATES or total > MAX_NFA_STATES:
                too_large.add(index)
        return too_large

    def _suspects(self, counts: Counter[int], cut_down: set[int]) -> tuple[Counter[int], set[int]]:
        """The contestants that may be to blame for a failure, and the counts to judge them by.

        Lookaround and triggers can multiply the states of other contestants, while they have few of
        their own. So the others are suspected only if they are too large without them.
        """
        whole = set(range(len(self.contestants))) - cut_down
        multipliers = whole & {
            index
            for index, pattern in self.patterns.items()
            if pattern.has_lookaround or pattern.obstacle
        }
        if multipliers:
            try:
                self._determinise(cut_down | multipliers)
            except _TooLargeError as error:
                if multipliers != whole:
                    return error.counts, whole - multipliers
            return counts, multipliers
        return counts, whole

    def _determinise(self, cut_down: Collection[int]) -> tuple[Dfa, Alphabet]:
        nfa = Nfa()
        starts = [
            nfa.starts[self._add_to(nfa, index, index in cut_down)]
            for index in range(len(self.contestants))
        ]
        alphabet = partition(nfa.sets)
        priorities = [contestant.priority for contestant in self.contestants]
        construction = SubsetConstruction(nfa, priorities, alphabet)
        dfa = construction.run([list(map(starts.__getitem__, group)) for group in self.groups])
        if dfa is None:
            raise _TooLargeError(shares(nfa, construction))
        return dfa, alphabet

    def _add_to(self, nfa: Nfa, index: int, is_cut_down: bool) -> int:
        """Adds a contestant or its trigger, and returns the number of that pattern."""
        contestant = self.contestants[index]
        pattern = self.patterns.get(index)
        if pattern and is_cut_down:
            return nfa.add(Characters(first_characters(pattern.tree)), index, TRIGGER)
        if pattern:
            return nfa.add(pattern.tree, index, TRIGGER if pattern.obstacle else CONTESTANT)
        sets = [character_set(each, contestant.ignore_case) for each in contestant.text]
        if is_cut_down:
            return nfa.add(Characters(sets[0]), index, TRIGGER)
        return nfa.add_sequence(sets, index)
