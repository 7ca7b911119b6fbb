"""The automaton as a networkx graph. Every attribute is a plain scalar, so GraphML can hold it."""

from __future__ import annotations

from functools import cache

import networkx

from lrkit._copied.source import escape
from lrkit.automaton.items import Closure
from lrkit.automaton.machine import Machine
from lrkit.grammar.model import members


def to_graph(machine: Machine) -> networkx.DiGraph[int]:
    grammar, items = machine.grammar, machine.collection.items
    names = [escape(name) for name in grammar.names]
    show = cache(lambda item: grammar.textbook(items.production[item], items.dot(item)))
    conflicted = {ruling.state for ruling in machine.conflicts}

    @cache
    def added(closure: Closure) -> str:
        return "".join(f"\n{show(item)}" for item in closure.items)

    @cache
    def line(bitset: int) -> str:
        return " ".join(grammar.textbook_names[terminal] for terminal in members(bitset))

    @cache
    def lines(bitsets: tuple[int, ...]) -> str:
        return "\n".join(map(line, bitsets))

    graph: networkx.DiGraph[int] = networkx.DiGraph(method=machine.method)
    for number, state in enumerate(machine.states):
        graph.add_node(
            number,
            items="\n".join(map(show, state.core.kernel)) + added(state.core.closure),
            kernel=len(state.core.kernel),
            lookaheads=lines(state.lookaheads),
            start=number < len(grammar.starts),
            accept=any(production < len(grammar.starts) for production, _ in state.reductions),
            conflict=number in conflicted,
        )
    attributes = [
        {"symbol": name, "terminal": symbol < items.terminals} for symbol, name in enumerate(names)
    ]
    graph.add_edges_from(
        (number, target, attributes[symbol])
        for number, state in enumerate(machine.states)
        for symbol, target in state.transitions.items()
    )
    return graph
