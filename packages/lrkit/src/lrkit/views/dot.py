"""The viable-prefix automaton as DOT."""

from __future__ import annotations

from itertools import accumulate
from typing import TYPE_CHECKING, Protocol

from lrkit.views.item import Item

if TYPE_CHECKING:
    import networkx

# Beyond these, a picture is neither quick to lay out nor possible to read.
MAX_NEIGHBOURS = 60
MAX_ITEMS = 24
MAX_CONFLICTS = 8
LOOKAHEAD_WIDTH = 40
MAX_LINE = 160


class Drawable(Protocol):
    """What a picture needs of `lrkit.Automaton`."""

    @property
    def graph(self) -> networkx.DiGraph[int]: ...

    def items(self, state: int) -> list[Item]: ...

    def row(self, state: int) -> dict[str, str]: ...


def to_dot(automaton: Drawable, around: int | None, radius: int) -> str:
    graph = automaton.graph
    near = dict.fromkeys(graph, 0) if around is None else _neighbourhood(graph, around, radius)
    shown = dict(list(near.items())[: None if around is None else MAX_NEIGHBOURS])
    lines = [
        "digraph automaton {",
        "  graph [rankdir=LR, fontname=Courier, fontsize=11, nodesep=0.2];",
        '  node [shape=box, style="rounded,filled", fillcolor="#f6f8fa"];',
        '  node [fontname=Courier, fontsize=11, margin="0.16,0.08"];',
        "  edge [fontname=Courier, fontsize=11, arrowsize=0.7];",
    ]
    if len(shown) < len(graph):
        lines.append(f'  label="{len(shown)} of {len(graph)} states, around state {around}";')
    brief = around is not None and len(shown) > 12
    lines += [_node(automaton, state, state == around, brief) for state in sorted(shown)]
    for state in sorted(shown):
        labels = {cell: symbol for symbol, cell in automaton.row(state).items()}
        labels = {cell.partition("/")[0].lstrip("s"): symbol for cell, symbol in labels.items()}
        for target, edge in graph[state].items():
            # Edges among the outermost states would only clutter the neighbourhood.
            if target in shown and (
                around is None or min(shown[state], shown[target]) < max(radius, 1)
            ):
                style = "" if edge["terminal"] else ', style=dashed, color="#0550ae"'
                lines.append(
                    f'  {state} -> {target} [label="{_text(labels[str(target)])}"{style}];'
                )
    return "\n".join([*lines, "}\n"])


def _neighbourhood(graph: networkx.DiGraph[int], centre: int, radius: int) -> dict[int, int]:
    distances, order = {centre: 0}, [centre]
    for state in order:
        if distances[state] < radius and len(order) <= MAX_NEIGHBOURS:
            before = list(graph.predecessors(state))
            for other in (*before[:8], *graph.successors(state), *before[8:]):
                if other not in distances:
                    distances[other] = distances[state] + 1
                    order.append(other)
    return distances


def _node(automaton: Drawable, state: int, central: bool, brief: bool) -> str:
    facts, items = automaton.graph.nodes[state], automaton.items(state)
    if brief and not central:
        most = min(facts["kernel"], 3)
        lines = [f"I{state}", *(item.text for item in items[:most])]
    else:
        most = MAX_ITEMS
        lines = [f"I{state}", *map(_item, items[:most])]
    if len(items) > most:
        lines.append(f"… {len(items) - most} more")
    style = ", peripheries=2" * facts["accept"] + ", penwidth=2.5" * central
    if facts["conflict"]:
        style += ', color="#cf222e", fillcolor="#ffebe9"'
        clashes = [
            f"{symbol}: {cell}" for symbol, cell in automaton.row(state).items() if "/" in cell
        ]
        lines += [f"conflict on {clash}" for clash in clashes[:MAX_CONFLICTS]]
        lines += ["… more conflicts"] * (len(clashes) > MAX_CONFLICTS)
    label = "".join(f"{_text(line)}\\l" for line in lines)
    return f'  {state} [id="state-{state}", label="{label}"{style}];'


def _item(item: Item) -> str:
    ends = accumulate(len(each) + 1 for each in item.lookaheads)
    ahead = list(item.lookaheads[: max(sum(end <= LOOKAHEAD_WIDTH for end in ends), 1)])
    ahead += ["…"] * (len(ahead) < len(item.lookaheads))
    return f"{item.text}  [{' '.join(ahead)}]" if ahead else item.text


def _text(text: str) -> str:
    """Graphviz reads backslashes and character entities even in a plain string."""
    text = text if len(text) <= MAX_LINE else text[:MAX_LINE] + "…"
    return text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
