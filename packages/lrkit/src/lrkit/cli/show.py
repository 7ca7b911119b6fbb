"""`lrkit show` prints the textbook's views of a grammar and its automaton."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import click

from lrkit._copied.terminal import write_lines
from lrkit.cli.options import CommonOptions, common_options
from lrkit.views import tabular

if TYPE_CHECKING:
    import lrkit

# Of a larger automaton, only the states around one are drawn, unless --all is given.
MAX_STATES_DRAWN = 150


@click.command()
@common_options
@click.argument(
    "view", type=click.Choice(["grammar", "first", "follow", "items", "table", "graph"])
)
@click.option(
    "--format",
    type=click.Choice([*tabular.FORMATS, "dot", "svg", "graphml"]),
    help="For graph: dot (default), svg or graphml. For the other views: "
    "text (default), csv, tsv, markdown or json.",
)
@click.option("--state", type=int, help="Show only this state's items, row or neighbourhood.")
@click.option(
    "--radius",
    type=click.IntRange(0),
    default=1,
    help="How many transitions around --state to draw.",
)
@click.option("--all", "draw_all", is_flag=True, help="Draw every state, however many there are.")
def show(
    view: str, format: str | None, state: int | None, radius: int, draw_all: bool, **common: Any
) -> None:
    """Print a view of the grammar or its automaton, as a textbook would."""
    # The graph takes none of the tabular formats, and the other views take only those.
    if format and (format in tabular.FORMATS) == (view == "graph"):
        raise click.UsageError(f"{view} cannot be shown as {format}")
    if state is not None and view in ("grammar", "first", "follow"):
        raise click.UsageError("--state applies to items, table and graph")
    automaton = CommonOptions(**common).load_parser(allow_conflicts=True).automaton
    if state is not None and not 0 <= state < automaton.states:
        raise click.UsageError(f"there is no state {state}; they are 0 to {automaton.states - 1}")
    format = format or "text"
    if view == "graph":
        _draw(automaton, format, state, radius, draw_all)
    elif view == "table":
        sys.stdout.write(automaton.table(format, state))
    elif view == "items":
        states = range(automaton.states) if state is None else [state]
        write_lines(_item_lines(automaton, states, format))
    elif view == "grammar":
        write_lines(_production_lines(automaton.productions, format))
    elif view == "first":
        write_lines(_set_lines("FIRST", automaton.first, format))
    else:
        write_lines(_set_lines("FOLLOW", automaton.follow, format))


def _production_lines(productions: Sequence[str], format: str) -> Iterator[str]:
    if format == "json":
        yield json.dumps(productions)
    else:
        rows = [(str(number), text) for number, text in enumerate(productions)]
        yield from tabular.lines(("number", "production"), rows, format)


def _set_lines(title: str, sets: dict[str, tuple[str, ...]], format: str) -> Iterator[str]:
    if format == "json":
        yield json.dumps(sets)
        return
    rows = [(rule, " ".join(terminals)) for rule, terminals in sets.items()]
    if format == "text":
        yield from (f"{title}({rule}) = {{ {terminals} }}" for rule, terminals in rows)
    else:
        yield from tabular.lines(("rule", title), rows, format)


def _item_lines(automaton: lrkit.Automaton, states: Sequence[int], format: str) -> Iterator[str]:
    if format == "json":
        item_sets = [
            {"state": state, "items": [item._asdict() for item in automaton.items(state)]}
            for state in states
        ]
        yield json.dumps(item_sets)
    elif format == "text":
        for state in states:
            yield from _item_set_as_text(automaton, state)
    else:
        rows = (
            (str(state), item.text, " ".join(item.lookaheads))
            for state in states
            for item in automaton.items(state)
        )
        yield from tabular.lines(("state", "item", "lookaheads"), rows, format)


def _item_set_as_text(automaton: lrkit.Automaton, state: int) -> Iterator[str]:
    items = automaton.items(state)
    width = min(max(tabular.display_width(item.text) for item in items), tabular.MAX_PADDING)
    yield f"I{state}"
    for item in items:
        lookaheads = f"[{' '.join(item.lookaheads)}]" if item.lookaheads else ""
        yield f"  {tabular.padded(item.text, width)}  {lookaheads}".rstrip()
    for symbol, cell in automaton.row(state).items():
        if "/" in cell:  # It has several actions, such as "s4/r2".
            yield f"  conflict on {symbol}: {cell}"


def _draw(
    automaton: lrkit.Automaton, format: str, state: int | None, radius: int, draw_all: bool
) -> None:
    if format == "graphml":
        import networkx

        write_lines(networkx.generate_graphml(automaton.graph))
        return
    if state is None and not draw_all and automaton.states > MAX_STATES_DRAWN:
        nodes = automaton.graph.nodes
        state = next((number for number in nodes if nodes[number]["conflict"]), 0)
        advice = "choose another with --state, or draw them all with --all"
        print(
            f"note: of {automaton.states} states, those around {state} are drawn; {advice}",
            file=sys.stderr,
        )
    render = automaton.to_svg if format == "svg" else automaton.to_dot
    sys.stdout.write(render(state, radius))
