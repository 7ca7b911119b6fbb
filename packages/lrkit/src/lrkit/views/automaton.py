"""The automaton that users hold."""

from __future__ import annotations

import json
from functools import cached_property
from typing import TYPE_CHECKING

from lrkit._copied import plugins
from lrkit.automaton.machine import Machine, Ruling
from lrkit.automaton.precedence import ERROR, SHIFT
from lrkit.grammar import analysis
from lrkit.grammar.model import END, members
from lrkit.views import tabular
from lrkit.views.item import Item

if TYPE_CHECKING:
    import networkx


class Automaton:
    """An LR automaton, written as textbooks write it: a literal is bare, and `$` is the end.

    Attributes:
        method: The method that built it.
        states: The count of states, which are numbered from 0.
    """

    def __init__(self, machine: Machine) -> None:
        self._machine, self._grammar = machine, machine.grammar
        self._items, self._labels = machine.collection.items, machine.grammar.textbook_names
        self.method, self.states = machine.method, len(machine.states)

    @cached_property
    def graph(self) -> networkx.DiGraph[int]:
        """A node for each state and an edge for each transition.

        Nodes have `items` (one a line, the kernel first), `kernel` (how many of them it has),
        `lookaheads` (a line for each kernel item), `start`, `accept` and `conflict`. Edges have
        `symbol` and `terminal`. A shift that precedence ruled out has no edge.
        """
        from lrkit.automaton.graph import to_graph

        return to_graph(self._machine)

    @cached_property
    def productions(self) -> tuple[str, ...]:
        """The augmented grammar. A production's number is its place here."""
        return tuple(map(self._grammar.textbook, range(len(self._grammar.productions))))

    @cached_property
    def _terminals(self) -> list[int]:
        used = {symbol for symbol in self._items.next if 0 <= symbol < self._items.terminals}
        return [*sorted(used), END]

    @cached_property
    def _rules(self) -> list[int]:
        own = self._grammar.productions[len(self._grammar.starts) :]
        return list(dict.fromkeys(production.left for production in own))

    @property
    def terminals(self) -> tuple[str, ...]:
        """The columns of the ACTION table."""
        return tuple(self._labels[terminal] for terminal in self._terminals)

    @property
    def rules(self) -> tuple[str, ...]:
        """The columns of the GOTO table."""
        return tuple(self._labels[rule] for rule in self._rules)

    def _listed(self, bitset: int) -> tuple[str, ...]:
        return tuple(self._labels[t] for t in sorted(members(bitset), key=lambda t: t == END))

    @cached_property
    def first(self) -> dict[str, tuple[str, ...]]:
        """FIRST of each rule, with `ε` if it can be empty."""
        items = self._items
        return {
            self._labels[rule]: self._listed(items.first[rule]) + ("ε",) * (rule in items.nullable)
            for rule in self._rules
        }

    @cached_property
    def follow(self) -> dict[str, tuple[str, ...]]:
        """FOLLOW of each rule."""
        sets = analysis.follow(self._grammar, self._items.nullable, self._items.first)
        return {self._labels[rule]: self._listed(sets[rule]) for rule in self._rules}

    def _check(self, state: int) -> None:
        if not 0 <= state < self.states:
            raise IndexError(f"there is no state {state}; the states are 0 to {self.states - 1}")

    def items(self, state: int) -> list[Item]:
        """The item set of a state: the kernel, then the closure in grammar order."""
        self._check(state)
        own, collection = self._machine.states[state], self._machine.collection
        slots = (
            list(map(self._listed, own.core.lookaheads(own.lookaheads))) if own.lookaheads else []
        )
        return [
            Item(
                self._grammar.textbook(self._items.production[item], self._items.dot(item)),
                slots[collection.slot(own.core, item)] if slots else (),
                item in own.core.kernel,
            )
            for item in (*own.core.kernel, *own.core.closure.items)
        ]

    @cached_property
    def _rulings(self) -> dict[int, list[Ruling]]:
        found: dict[int, list[Ruling]] = {}
        for ruling in self._machine.decisions:
            found.setdefault(ruling.state, []).append(ruling)
        return found

    def row(self, state: int) -> dict[str, str]:
        """A state's cells of the table, by symbol: `s5`, `r2`, `acc`, or a state to go to.

        A conflict lists its actions with the winner first: `s5/r2`.
        """
        self._check(state)
        own, starts = self._machine.states[state], len(self._grammar.starts)
        cells = {
            terminal: f"r{production}" if production >= starts else "acc"
            for production, lookaheads in reversed(own.reductions)
            for terminal in members(lookaheads)
        }
        for symbol, target in own.transitions.items():
            cells[symbol] = f"s{target}" if symbol < self._items.terminals else str(target)
        for ruling in self._rulings.get(state, ()):
            outcome, cell = ruling.outcome, cells.pop(ruling.terminal)
            if outcome.winner != ERROR:
                actions = [cell] * (outcome.winner == SHIFT) + [
                    f"r{p}" for p in outcome.productions
                ]
                cells[ruling.terminal] = "/".join(actions)
        return {self._labels[symbol]: cells[symbol] for symbol in sorted(cells)}

    def table(self, format: str = "text", state: int | None = None) -> str:
        """The ACTION and GOTO table as `"text"`, `"csv"`, `"tsv"`, `"markdown"` or `"json"`.

        With `state`, only that row.
        """
        terminals, rules = self.terminals, self.rules
        rows = ((n, self.row(n)) for n in (range(self.states) if state is None else [state]))
        if format != "json":
            header = ("state", *terminals, *rules)
            cells = ([str(n), *(row.get(s, "") for s in header[1:])] for n, row in rows)
            return tabular.render(header, cells, format)
        states = [
            {
                "state": number,
                "action": {symbol: row[symbol] for symbol in terminals if symbol in row},
                "goto": {symbol: int(row[symbol]) for symbol in rules if symbol in row},
            }
            for number, row in rows
        ]
        whole = {"productions": self.productions, "terminals": terminals, "rules": rules}
        return json.dumps(whole | {"states": states}) + "\n"

    def to_dot(self, around: int | None = None, radius: int = 1) -> str:
        """The automaton in Graphviz's DOT, with conflicts marked.

        With `around`, only the states within `radius` transitions of that one, at most 60.
        """
        from lrkit.views.dot import to_dot

        if around is not None:
            self._check(around)
        return to_dot(self, around, radius)

    def to_svg(self, around: int | None = None, radius: int = 1) -> str:
        """The same as SVG. This needs treekit, and Graphviz."""
        if "svg" not in plugins.names("lrkit.services"):
            how = plugins.how_to_install("treekit", "svg")
            raise plugins.PluginError(f"drawing SVG needs treekit, which is not installed; {how}")
        svg: str = plugins.load("lrkit.services", "svg")(self.to_dot(around, radius))
        return svg
