"""Canonical LR(1) (Knuth, 1965): a state for each core and each set of lookaheads that reaches it."""

from __future__ import annotations

from functools import cache

from lrkit.automaton.collection import Collection, State
from lrkit.grammar.model import END

_ADVICE = "the method ielr parses just as lr1 does, with far fewer"


def build(collection: Collection) -> list[State]:
    cores = collection.cores

    @cache
    def links(number: int) -> list[tuple[int, int, list[int]]]:
        """Each transition of a core, with the slots that feed the kernel of its target."""
        core = cores[number]
        return [
            (symbol, target, [collection.slot(core, item - 1) for item in cores[target].kernel])
            for symbol, target in core.transitions.items()
        ]

    # A state is known by its core, followed by the lookaheads of its kernel.
    queue: list[tuple[int, ...]] = [(start, 1 << END) for start in range(collection.starts)]
    numbers: dict[tuple[int, ...], int] = {}
    states: list[State] = []
    for number, *kernel in queue:
        collection.count(len(states), _ADVICE)
        lookahead = cores[number].lookaheads(kernel).__getitem__
        transitions = {}
        for symbol, target, slots in links(number):
            goto = (target, *map(lookahead, slots))
            transitions[symbol] = numbers.setdefault(goto, len(queue))
            if transitions[symbol] == len(queue):
                queue.append(goto)
        if len(queue) > collection.limit:
            collection.count(len(queue), _ADVICE)
        states.append(collection.state(cores[number], transitions, kernel))
    return states
