"""Draws an automaton in Graphviz's DOT language: a box for each state, an arrow for each transition.

A whole automaton is readable only for a small grammar. So a picture may show just the states around
one state, which is called the centre.
"""

from __future__ import annotations

from itertools import accumulate, islice
from typing import TYPE_CHECKING, Protocol

from lrkit.views.item import Item

if TYPE_CHECKING:
    import networkx

# Beyond these limits, a picture is slow to lay out and impossible to read.
MAX_NEIGHBOURS = 60  # States in a picture that has a centre.
MAX_DETAILED_STATES = 12  # If such a picture has more, only the centre is drawn in full.
MAX_ITEMS = 24  # Items in a box.
MAX_BRIEF_ITEMS = 3  # Kernel items in a box that is not drawn in full.
MAX_CONFLICTS = 8  # Conflicts listed in a box.
MAX_LOOKAHEAD_WIDTH = 40  # Characters for the lookaheads of an item.
MAX_LINE_WIDTH = 160  # Characters in any line.

# A state may have hundreds of predecessors. Only this many come before its successors, so that
# MAX_NEIGHBOURS leaves room for both.
_EARLY_PREDECESSORS = 8


class Drawable(Protocol):
    """What a picture needs of `lrkit.Automaton`. Importing that class would make a cycle."""

    @property
    def graph(self) -> networkx.DiGraph[int]: ...

    def items(self, state: int) -> list[Item]: ...

    def row(self, state: int) -> dict[str, str]: ...


def to_dot(automaton: Drawable, centre: int | None, radius: int) -> str:
    """Draws the states within `radius` transitions of the centre, or all of them if there is none."""
    graph = automaton.graph
    # This has each state to draw, with its distance from the centre.
    distances = dict.fromkeys(graph, 0) if centre is None else _neighbourhood(graph, centre, radius)
    lines = [
        "digraph automaton {",
        "  graph [rankdir=LR, fontname=Courier, fontsize=11, nodesep=0.2];",
        '  node [shape=box, style="rounded,filled", fillcolor="#f6f8fa"];',
        '  node [fontname=Courier, fontsize=11, margin="0.16,0.08"];',
        "  edge [fontname=Courier, fontsize=11, arrowsize=0.7];",
    ]
    if len(distances) < len(graph):
        lines.append(f'  label="{len(distances)} of {len(graph)} states, around state {centre}";')
    is_crowded = centre is not None and len(distances) > MAX_DETAILED_STATES
    lines += [_node(automaton, state, state == centre, is_crowded) for state in sorted(distances)]
    for state in sorted(distances):
        symbols = _symbols_by_target(automaton, state)
        for target, edge in graph[state].items():
            if target not in distances:
                continue
            # Edges among the outermost states would only clutter the picture.
            if centre is not None and min(distances[state], distances[target]) >= max(radius, 1):
                continue
            style = "" if edge["terminal"] else ', style=dashed, color="#0550ae"'
            lines.append(f'  {state} -> {target} [label="{_escape(symbols[str(target)])}"{style}];')
    return "\n".join([*lines, "}\n"])


def _neighbourhood(graph: networkx.DiGraph[int], centre: int, radius: int) -> dict[int, int]:
    """The states nearest to the centre, along transitions in either direction, with their distances."""
    distances = {centre: 0}
    queue = [centre]
    for state in queue:
        if distances[state] < radius and len(queue) <= MAX_NEIGHBOURS:
            predecessors = list(graph.predecessors(state))
            early, late = predecessors[:_EARLY_PREDECESSORS], predecessors[_EARLY_PREDECESSORS:]
            for neighbour in (*early, *graph.successors(state), *late):
                if neighbour not in distances:
                    distances[neighbour] = distances[state] + 1
                    queue.append(neighbour)
    return dict(islice(distances.items(), MAX_NEIGHBOURS))


def _symbols_by_target(automaton: Drawable, state: int) -> dict[str, str]:
    """The symbol of each transition from a state, under the number of its target as a string.

    The graph's edges have the plain names of symbols, but a picture needs the textbook's spelling.
    So this reads the state's row of the table, where `s5`, `s5/r2` and `5` all lead to state 5. The
    other cells give keys that are not numbers, and are never looked up.
    """
    return {
        cell.partition("/")[0].removeprefix("s"): symbol
        for symbol, cell in automaton.row(state).items()
    }


def _node(automaton: Drawable, state: int, is_centre: bool, is_crowded: bool) -> str:
    attributes = automaton.graph.nodes[state]
    items = automaton.items(state)
    if is_crowded and not is_centre:
        item_lines = [item.text for item in items[: min(attributes["kernel"], MAX_BRIEF_ITEMS)]]
    else:
        item_lines = [_item_with_lookaheads(item) for item in items[:MAX_ITEMS]]
    lines = [f"I{state}", *item_lines]
    if len(items) > len(item_lines):
        lines.append(f"… {len(items) - len(item_lines)} more")
    style = ""
    if attributes["accept"]:
        style += ", peripheries=2"
    if is_centre:
        style += ", penwidth=2.5"
    if attributes["conflict"]:
        style += ', color="#cf222e", fillcolor="#ffebe9"'
        conflicts = [
            f"conflict on {symbol}: {cell}"
            for symbol, cell in automaton.row(state).items()
            if "/" in cell
        ]
        lines += conflicts[:MAX_CONFLICTS]
        if len(conflicts) > MAX_CONFLICTS:
            lines.append("… more conflicts")
    label = "".join(f"{_escape(line)}\\l" for line in lines)  # In DOT, \l ends a left-aligned line.
    return f'  {state} [id="state-{state}", label="{label}"{style}];'


def _item_with_lookaheads(item: Item) -> str:
    """The item with as many of its lookaheads as fit, but at least one."""
    if not item.lookaheads:
        return item.text
    widths = accumulate(len(lookahead) + 1 for lookahead in item.lookaheads)
    fitting = sum(width <= MAX_LOOKAHEAD_WIDTH for width in widths)
    shown = list(item.lookaheads[: max(fitting, 1)])
    if len(shown) < len(item.lookaheads):
        shown.append("…")
    return f"{item.text}  [{' '.join(shown)}]"


def _escape(text: str) -> str:
    """Shortens a line, and escapes it. Graphviz reads backslashes and entities even in a plain string."""
    if len(text) > MAX_LINE_WIDTH:
        text = text[:MAX_LINE_WIDTH] + "…"
    return text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
