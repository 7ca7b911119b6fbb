"""Canonical LR(1): two states are the same only if both their cores and their lookaheads are.

Nothing is merged, so a state reduces only on the terminals that can really come next. Take

    S -> a E c | a F d | b F c | b E d;   E -> x;   F -> x

The prefixes `a x` and `b x` lead to the same core, but with different lookaheads:

    after a x:   E -> x •  [c]        after b x:   E -> x •  [d]
                 F -> x •  [d]                     F -> x •  [c]

LALR merges these two states, and so gets reduce/reduce conflicts on `c` and `d`. Canonical LR(1)
keeps them apart. It also keeps apart all the states that could be merged without harm, so the
automaton of a real language is many times larger. The method `ielr` avoids that.

The method is from Knuth, "On the translation of languages from left to right" (1965), and section
4.7 of the Dragon Book. They apply closure and goto to sets of LR(1) items. Here the cores and their
transitions are known already, so only the lookaheads are computed for each state.
"""

from __future__ import annotations

from functools import cache

from lrkit.automaton.collection import Collection, State, make_state
from lrkit.grammar.model import END

_TOO_LARGE_ADVICE = "the method ielr parses just as lr1 does, with far fewer"


def build(collection: Collection) -> list[State]:
    cores = collection.cores

    @cache
    def core_transitions(core_number: int) -> list[tuple[int, int, list[int]]]:
        """For each transition of a core: the symbol, the target core, and a list of slots.

        For each kernel item of the target, the list has the slot that gives it its lookaheads.
        """
        core = cores[core_number]
        return [
            (symbol, target, [collection.slot(core, item - 1) for item in cores[target].kernel])
            for symbol, target in core.transitions.items()
        ]

    # A state's key is one flat tuple: the number of its core, then the lookaheads of its kernel.
    keys: list[tuple[int, ...]] = [(start, 1 << END) for start in range(collection.start_count)]
    numbers: dict[tuple[int, ...], int] = {}
    states: list[State] = []
    for core_number, *kernel_lookaheads in keys:  # The list grows during the loop.
        collection.check_state_count(len(states), _TOO_LARGE_ADVICE)
        core = cores[core_number]
        slot_lookaheads = core.slot_lookaheads(kernel_lookaheads)
        lookaheads_of_slot = slot_lookaheads.__getitem__
        transitions = {}
        for symbol, target_core, slots in core_transitions(core_number):
            key = (target_core, *map(lookaheads_of_slot, slots))
            transitions[symbol] = numbers.setdefault(key, len(keys))
            if transitions[symbol] == len(keys):
                keys.append(key)
        # The keys can run far ahead of the finished states, so their count has the same limit.
        if len(keys) > collection.max_states:
            collection.check_state_count(len(keys), _TOO_LARGE_ADVICE)
        states.append(make_state(core, transitions, slot_lookaheads))
    return states
