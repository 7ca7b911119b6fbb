"""SLR(1): the LR(0) states, in which a complete item A -> α • reduces on FOLLOW(A).

This is enough for `S -> x | x y`. FOLLOW(S) holds only `$`, so after `x` the parser reduces on `$`
and shifts on `y`.

But FOLLOW(A) holds what can follow A anywhere in the grammar, which may be more than can follow it
in one state. Take `S -> L = R | R;  L -> * R | id;  R -> L`. The state after a first `L` holds
`S -> L • = R` and `R -> L •`. FOLLOW(R) holds `=` because of `* R = R`, so the state has a
conflict on `=`, although no sentence begins with `R =`. The method `lalr` has no conflict here.

The method is from DeRemer, "Simple LR(k) grammars" (1971). The code follows the form for k = 1 that
the Dragon Book gives in section 4.6.
"""

from __future__ import annotations

from lrkit.automaton.collection import Collection, State
from lrkit.grammar import analysis


def build(collection: Collection) -> list[State]:
    items = collection.items
    follow = analysis.follow(collection.grammar, items.nullable, items.first)
    return collection.states_without_lookaheads(lambda rule: follow[rule])
