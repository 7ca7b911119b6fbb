"""LR(0): a state with a complete item reduces, whatever token comes next.

The states are the LR(0) item sets as they are. This is enough for `S -> ( S ) | x`, where each
complete item is alone in its state. It is not enough for `S -> x | x y`: the state after `x` holds
`S -> x •` and `S -> x • y`, so on `y` it can both reduce and shift.

This is the case k = 0 of Knuth, "On the translation of languages from left to right" (1965). A true
LR(0) parser reduces without reading a token. Ours runs on the same driver as the other methods, so
the reduction is entered under the end of the input and under every terminal that the productions
use. It accepts only at the end of the input.
"""

from __future__ import annotations

from lrkit.automaton.collection import Collection, State
from lrkit.grammar.model import END


def build(collection: Collection) -> list[State]:
    every_terminal = sum(1 << terminal for terminal in {END, *collection.items.used_terminals()})
    return collection.states_without_lookaheads(lambda _rule: every_terminal)
