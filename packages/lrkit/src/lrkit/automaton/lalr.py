"""LALR(1): the LR(0) states, with each item's lookaheads gathered over every path to it.

After DeRemer and Pennello, "Efficient computation of LALR(1) look-ahead sets" (1982): one run of
their Digraph algorithm. A closure slot is their Follow(p, A), and starts from their Read(p, A).
Their `includes` and `lookback` relations jump over whole right sides; here each is a chain through
the kernel items on the way, whose lookaheads IELR and the textbook views need anyway.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

from lrkit.automaton.collection import Collection, Core, State
from lrkit.grammar.digraph import propagate
from lrkit.grammar.model import END, members


def build(collection: Collection) -> list[State]:
    cores = collection.cores
    return with_lookaheads(collection, cores, [core.transitions for core in cores])


def with_lookaheads(
    collection: Collection, cores: Sequence[Core], transitions: Sequence[dict[int, int]]
) -> list[State]:
    """The states of an automaton in which one core may stand several times."""
    bases = [0, *accumulate(len(core.kernel) + len(core.flow) for core in cores)]
    sources: list[list[int]] = [[] for _ in range(bases[-1])]
    initial = [0] * bases[-1]
    left = collection.items.left
    for state, core in enumerate(cores):
        base, kernel, rules = bases[state], core.kernel, core.closure.rules
        closure_base = base + len(kernel)
        if state < collection.starts:
            initial[base] = 1 << END
        for node, (always, inherited) in enumerate(core.flow, closure_base):
            initial[node] = always
            sources[node] = [base + slot for slot in members(inherited)]
        nodes = list(range(closure_base, closure_base + len(rules)))
        for target in transitions[state].values():
            node = bases[target]
            for item in cores[target].kernel:
                slot = kernel.get(item - 1)
                sources[node].append(nodes[rules[left[item]]] if slot is None else base + slot)
                node += 1
    found = propagate(sources, initial)
    return [
        collection.state(core, moves, found[base : base + len(core.kernel)])
        for core, moves, base in zip(cores, transitions, bases, strict=False)
    ]
