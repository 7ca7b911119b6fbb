"""LALR(1): the LR(0) states, in which each item has the lookaheads of all the paths that reach it.

The result is that of building canonical LR(1) and merging the states that have the same core, but
those states are never built. Instead we make a graph with a node for each slot of each state (see
`collection` for slots). An edge says that one node inherits the lookaheads of another:

- A closure slot inherits from the kernel items of its state whose lookaheads propagate to it.
- A kernel item A -> α X • β inherits from A -> α • X β in each state that has a transition to it.

Each node begins with its spontaneous lookaheads, and the item `S' -> • S` begins with `$`. The
lookaheads of a node are the union over all the nodes that it can reach.

Take `S -> L = R | R;  L -> * R | id;  R -> L`. In the state after a first `L`, the item `R -> L •`
inherits only from `R -> • L` in the start state, which inherits `$` from `S' -> • S`. So the state
reduces only on `$`, and does not have the conflict on `=` that `slr` has.

This follows DeRemer and Pennello, "Efficient computation of LALR(1) look-ahead sets" (1982). The
closure slot of a rule A in a state p is their Follow(p, A). The code departs from them in two ways:

- They run their Digraph algorithm twice, the first time to compute Read(p, A). Here the spontaneous
  lookaheads come from FIRST sets and already contain Read(p, A), so one run over the automaton does.
- Their relations `includes` and `lookback` jump over many symbols of a right side at once. Here
  each jump is a chain of edges through the kernel items on the way. So the kernel items get their
  lookaheads too, which IELR and the textbook views need.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

from lrkit.automaton.collection import Collection, Core, State
from lrkit.grammar.digraph import propagate
from lrkit.grammar.model import END, members


def build(collection: Collection) -> list[State]:
    cores = collection.cores
    return compute_lookaheads(collection, cores, [core.transitions for core in cores])


def compute_lookaheads(
    collection: Collection, cores: Sequence[Core], transitions: Sequence[dict[int, int]]
) -> list[State]:
    """Adds lookaheads to the automaton whose state `n` has `cores[n]` and `transitions[n]`.

    A core may appear several times, as it does after IELR has split states.
    """
    # The node for a slot of a state is `bases[state] + slot`.
    bases = [0, *accumulate(len(core.kernel) + len(core.closure_sources) for core in cores)]
    node_count = bases[-1]
    inherits_from: list[list[int]] = [[] for _ in range(node_count)]
    initial = [0] * node_count
    left = collection.items.left
    for state, core in enumerate(cores):
        base = bases[state]
        kernel = core.kernel
        rule_index = core.closure.rule_index
        closure_base = base + len(kernel)
        if state < collection.start_count:
            initial[base] = 1 << END
        for node, (spontaneous, kernel_slots) in enumerate(core.closure_sources, closure_base):
            initial[node] = spontaneous
            inherits_from[node] = [base + slot for slot in members(kernel_slots)]
        # The many edges to one node share an integer object from this list, which saves memory.
        closure_nodes = list(range(closure_base, closure_base + len(rule_index)))
        for target in transitions[state].values():
            node = bases[target]
            for item in cores[target].kernel:
                # This is `Collection.slot`, written out for speed. Before the transition, the dot
                # stood one symbol earlier.
                slot = kernel.get(item - 1)
                if slot is None:
                    inherits_from[node].append(closure_nodes[rule_index[left[item]]])
                else:
                    inherits_from[node].append(base + slot)
                node += 1
    lookaheads = propagate(inherits_from, initial)
    return [
        collection.make_state(core, targets, lookaheads[base : base + len(core.kernel)])
        for core, targets, base in zip(cores, transitions, bases, strict=False)
    ]
