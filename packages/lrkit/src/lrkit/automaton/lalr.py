"""LALR(1): the LR(0) states, in which each item has the lookaheads of all the paths that reach it.

The result is that of building canonical LR(1) and merging the states that have the same core, but
those states are never built. Instead we make a graph with a node for each slot of each state (see
`core` for slots). An edge says that one node inherits the lookaheads of another:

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

from itertools import accumulate

from lrkit.automaton.collection import Collection, State, make_state
from lrkit.automaton.core import Core
from lrkit.automaton.core_kernel import link_slots
from lrkit.grammar.digraph_kernel import propagate
from lrkit.grammar.model import END


def build(collection: Collection) -> list[State]:
    cores = collection.cores
    return compute_lookaheads(collection, cores, [core.transitions for core in cores])


def compute_lookaheads(
    collection: Collection, cores: list[Core], transitions: list[dict[int, int]]
) -> list[State]:
    """Adds lookaheads to the automaton whose state `n` has `cores[n]` and `transitions[n]`.

    A core may appear several times, as it does after IELR has split states.
    """
    # The node for a slot of a state is `bases[state] + slot`.
    bases = [0, *accumulate(len(core.kernel) + len(core.closure_sources) for core in cores)]
    inherits_from, initial = link_slots(collection.items, cores, transitions, bases)
    for start in range(collection.start_count):
        initial[bases[start]] = 1 << END
    lookaheads = propagate(inherits_from, initial)
    return [
        make_state(core, transitions[state], lookaheads[bases[state] : bases[state + 1]])
        for state, core in enumerate(cores)
    ]
