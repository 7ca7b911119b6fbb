"""Finds the contestants that made a DFA too large, from the states that were built before it stopped."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from itertools import groupby

from lexkit.dfa.nfa import CONTESTANT, IF_FAILS, IF_HOLDS, TRIGGER, Nfa
from lexkit.dfa.subsets_kernel import SubsetConstruction
from lexkit.dfa.table import TEST_HOLDS, leaves_first


def shares(nfa: Nfa, construction: SubsetConstruction) -> Counter[int]:
    """For each contestant, its share of the steps or of the states, whichever ran out.

    The share of a test counts for every pattern that makes it.
    """
    steps = construction.steps_if_exhausted()
    counts = Counter(dict(enumerate(steps))) if steps else _count_states(nfa, construction)
    uses = {
        (pattern, test)
        for kind, pattern, test in zip(nfa.kinds, nfa.pattern_of, nfa.arguments, strict=True)
        if kind in (IF_HOLDS, IF_FAILS)
    }
    tests_of: dict[int, list[int]] = {}
    for pattern, test in uses:
        tests_of.setdefault(pattern, []).append(test)
    for pattern in leaves_first(tests_of):
        counts[pattern] += sum(counts[test] for test in tests_of[pattern])
    return Counter(
        {
            contestant: counts[pattern]
            for pattern, contestant in enumerate(nfa.contestants)
            if nfa.roles[pattern] in (CONTESTANT, TRIGGER)
        }
    )


def _count_states(nfa: Nfa, construction: SubsetConstruction) -> Counter[int]:
    """For each pattern, about how many of the states are due to it.

    Each different list of one pattern's threads would be a state in a DFA for it alone. A decision
    counts for every pattern that has a lookaround in it.
    """
    labels, threads, offsets = construction.states()
    own_states = {
        (pattern, state if label < TEST_HOLDS else tuple(own_threads))
        for state, label in enumerate(labels)
        for pattern, own_threads in groupby(
            threads[offsets[state] : offsets[state + 1]], nfa.pattern_of.__getitem__
        )
    }
    return Counter(pattern for pattern, _ in own_states)


def worst(counts: Counter[int], suspects: Collection[int]) -> set[int]:
    """The suspects whose share is over half that of the worst of them."""
    most = max(counts[suspect] for suspect in suspects)
    return {suspect for suspect in suspects if counts[suspect] * 2 > most or most == 0}
