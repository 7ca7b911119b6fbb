"""SLR(1): a complete item reduces on the terminals that can follow its rule anywhere."""

from __future__ import annotations

from lrkit.automaton.collection import Collection, State
from lrkit.grammar import analysis


def build(collection: Collection) -> list[State]:
    items = collection.items
    follow = analysis.follow(collection.grammar, items.nullable, items.first)
    return collection.without_lookaheads(follow.__getitem__)
