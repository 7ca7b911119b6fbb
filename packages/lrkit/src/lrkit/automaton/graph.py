"""Converts the automaton to a networkx graph, whose attributes `Automaton.graph` documents.

Every attribute is a string, a number or a boolean, so that GraphML can hold it.
"""

from __future__ import annotations

from functools import cache

import networkx

from lrkit._copied.source import escape
from lrkit.automaton.core import Closure
from lrkit.automaton.cycle_collector import collector_paused
from lrkit.automaton.machine import Machine
from lrkit.grammar.model import members


@collector_paused()
def to_graph(machine: Machine) -> networkx.DiGraph[int]:
    grammar = machine.grammar
    items = machine.collection.items
    start_count = machine.collection.start_count
    conflict_states = {decision.state for decision in machine.conflicts}

    # Many states share items, closures and lookaheads, so the text of each is made only once.
    @cache
    def item_text(item: int) -> str:
        return grammar.format_textbook_production(items.production[item], items.dot(item))

    closure_texts: dict[tuple[int, ...], str] = {}

    def closure_text(closure: Closure) -> str:
        if closure.rules_after_dot not in closure_texts:
            closure_texts[closure.rules_after_dot] = "\n".join(["", *map(item_text, closure.items)])
        return closure_texts[closure.rules_after_dot]

    @cache
    def terminals_text(bitset: int) -> str:
        return " ".join(grammar.textbook_names[terminal] for terminal in members(bitset))

    @cache
    def lookaheads_text(bitsets: tuple[int, ...]) -> str:
        return "\n".join(map(terminals_text, bitsets))

    graph: networkx.DiGraph[int] = networkx.DiGraph(method=machine.method)
    for number, state in enumerate(machine.states):
        graph.add_node(
            number,
            items="\n".join(map(item_text, state.core.kernel)) + closure_text(state.core.closure),
            kernel=len(state.core.kernel),
            lookaheads=lookaheads_text(state.kernel_lookaheads),
            start=number < start_count,
            accept=any(production < start_count for production, _ in state.reduce_actions),
            conflict=number in conflict_states,
        )
    edge_attributes = [
        {"symbol": escape(name), "terminal": symbol < items.terminal_count}
        for symbol, name in enumerate(grammar.names)
    ]
    # A large grammar has half a million edges, and `add_edges_from` would take longer than all the
    # rest. So they go straight into the two dicts of dicts that a DiGraph consists of.
    successors = vars(graph)["_succ"]
    predecessors = list(vars(graph)["_pred"].values())
    for number, state in enumerate(machine.states):
        edges = successors[number]
        for symbol, target in state.transitions.items():
            edges[target] = predecessors[target][number] = edge_attributes[symbol].copy()
    return graph
