"""`lrkit show`."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from lrkit._copied.terminal import write_lines
from lrkit.cli.options import Setup, grammar_options
from lrkit.views import tabular

if TYPE_CHECKING:
    import lrkit

LARGE = 150  # states: past this, a picture shows a neighbourhood unless told otherwise


@click.command()
@grammar_options
@click.argument(
    "view", type=click.Choice(["grammar", "first", "follow", "items", "table", "graph"])
)
@click.option(
    "--format",
    type=click.Choice([*tabular.FORMATS, "dot", "svg", "graphml"]),
    help="For graph: dot (default), svg or graphml. For the others: text (default) and the rest.",
)
@click.option("--state", type=int, help="Only this state's items, row or neighbourhood.")
@click.option("--radius", type=click.IntRange(0), default=1, help="How far around --state to draw.")
@click.option("--all", "whole", is_flag=True, help="Draw every state, however many there are.")
def show(
    view: str, format: str | None, state: int | None, radius: int, whole: bool, **rest: Any
) -> None:
    """Print a view of the grammar or its automaton, as a textbook would."""
    if format and (format in tabular.FORMATS) == (view == "graph"):
        raise click.UsageError(f"{view} cannot be shown as {format}")
    if state is not None and view in ("grammar", "first", "follow"):
        raise click.UsageError("--state applies to items, table and graph")
    automaton = Setup(**rest).load(allow_conflicts=True).automaton
    if state is not None and not 0 <= state < automaton.states:
        raise click.UsageError(f"there is no state {state}; they are 0 to {automaton.states - 1}")
    format = format or "text"
    if view == "graph":
        _draw(automaton, format, state, radius, whole)
    elif view == "table":
        sys.stdout.write(automaton.table(format, state))
    elif view == "items":
        write_lines(
            _items(automaton, range(automaton.states) if state is None else [state], format)
        )
    elif view == "grammar":
        rows = [(str(number), text) for number, text in enumerate(automaton.productions)]
        as_json = [json.dumps(automaton.productions)]
        write_lines(
            as_json if format == "json" else tabular.lines(("number", "production"), rows, format)
        )
    else:
        write_lines(_sets(view.upper(), getattr(automaton, view), format))


def _sets(title: str, sets: dict[str, tuple[str, ...]], format: str) -> Iterator[str]:
    if format == "json":
        yield json.dumps(sets)
    elif format == "text":
        yield from (f"{title}({rule}) = {{ {' '.join(each)} }}" for rule, each in sets.items())
    else:
        yield from tabular.lines(
            ("rule", title), [(r, " ".join(s)) for r, s in sets.items()], format
        )


def _items(automaton: lrkit.Automaton, states: range | list[int], format: str) -> Iterator[str]:
    if format == "json":
        yield json.dumps(
            [{"state": s, "items": [item._asdict() for item in automaton.items(s)]} for s in states]
        )
    elif format == "text":
        for state in states:
            items = automaton.items(state)
            width = min(max(tabular.width(item.text) for item in items), tabular.MAX_PADDING)
            yield f"I{state}"
            for item in items:
                ahead = f"[{' '.join(item.lookaheads)}]" if item.lookaheads else ""
                yield f"  {tabular.padded(item.text, width)}  {ahead}".rstrip()
            cells = automaton.row(state).items()
            yield from (f"  conflict on {symbol}: {cell}" for symbol, cell in cells if "/" in cell)
    else:
        rows = (
            (str(s), i.text, " ".join(i.lookaheads)) for s in states for i in automaton.items(s)
        )
        yield from tabular.lines(("state", "item", "lookaheads"), rows, format)


def _draw(
    automaton: lrkit.Automaton, format: str, state: int | None, radius: int, whole: bool
) -> None:
    if format == "graphml":
        import networkx

        write_lines(networkx.generate_graphml(automaton.graph))
        return
    if state is None and not whole and automaton.states > LARGE:
        state = next((n for n, facts in automaton.graph.nodes.items() if facts["conflict"]), 0)
        advice = "choose another with --state, or draw them all with --all"
        print(
            f"note: of {automaton.states} states, those around {state} are drawn; {advice}",
            file=sys.stderr,
        )
    sys.stdout.write((automaton.to_svg if format == "svg" else automaton.to_dot)(state, radius))
