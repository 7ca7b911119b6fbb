"""LR(0): a complete item reduces whatever comes next."""

from __future__ import annotations

from lrkit.automaton.collection import Collection, State
from lrkit.grammar.model import END


def build(collection: Collection) -> list[State]:
    used = {END, *(s for s in collection.items.next if 0 <= s < collection.items.terminals)}
    anything = sum(1 << terminal for terminal in used)
    return collection.without_lookaheads(lambda _: anything)
