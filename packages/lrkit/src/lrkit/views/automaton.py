"""The public view of an automaton: its item sets, FIRST and FOLLOW sets, table and picture.

Inside lrkit, a `Machine` has numbers for symbols and items, and bitsets for sets of terminals. This
module turns them into strings, and only when they are asked for.
"""

from __future__ import annotations

import json
from functools import cached_property
from typing import TYPE_CHECKING

from lrkit._copied import arguments, plugins
from lrkit.automaton.machine import Decision, Machine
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
        self._machine = machine
        self._grammar = machine.grammar
        self._items = machine.collection.items
        self._names = machine.grammar.textbook_names
        self.method = machine.method
        self.states = len(machine.states)

    @cached_property
    def graph(self) -> networkx.DiGraph[int]:
        """A node for each state and an edge for each transition.

        Nodes have `items` (one on each line, the kernel first), `kernel` (the count of kernel
        items), `lookaheads` (a line for each kernel item), and the flags `start`, `accept` and
        `conflict`. Edges have their `symbol`, and the flag `terminal`. A shift that precedence ruled
        out has no edge.
        """
        from lrkit.automaton.graph import to_graph

        return to_graph(self._machine)

    @cached_property
    def productions(self) -> tuple[str, ...]:
        """The augmented grammar. A production's number is its index here."""
        return tuple(
            map(self._grammar.format_textbook_production, range(len(self._grammar.productions)))
        )

    @cached_property
    def _terminals(self) -> list[int]:
        return [*sorted(self._items.used_terminals()), END]

    @cached_property
    def _rules(self) -> list[int]:
        """The rules in grammar order, without the augmented ones."""
        productions = self._grammar.productions[len(self._grammar.starts) :]
        return list(dict.fromkeys(production.left for production in productions))

    @property
    def terminals(self) -> tuple[str, ...]:
        """The columns of the ACTION table."""
        return tuple(self._names[terminal] for terminal in self._terminals)

    @property
    def rules(self) -> tuple[str, ...]:
        """The columns of the GOTO table."""
        return tuple(self._names[rule] for rule in self._rules)

    def _terminal_names(self, bitset: int) -> tuple[str, ...]:
        """The names of a set of terminals, with `$` last."""
        terminals = sorted(members(bitset), key=lambda terminal: terminal == END)
        return tuple(self._names[terminal] for terminal in terminals)

    @cached_property
    def first(self) -> dict[str, tuple[str, ...]]:
        """FIRST of each rule, with `ε` if it can be empty."""
        sets = {}
        for rule in self._rules:
            names = self._terminal_names(self._items.first[rule])
            sets[self._names[rule]] = (*names, "ε") if rule in self._items.nullable else names
        return sets

    @cached_property
    def follow(self) -> dict[str, tuple[str, ...]]:
        """FOLLOW of each rule."""
        sets = analysis.follow(self._grammar, self._items.nullable, self._items.first)
        return {self._names[rule]: self._terminal_names(sets[rule]) for rule in self._rules}

    def _check_state(self, state: int) -> None:
        if not 0 <= arguments.integer(state, "state") < self.states:
            raise IndexError(f"there is no state {state}; the states are 0 to {self.states - 1}")

    def items(self, state: int) -> list[Item]:
        """The item set of a state: the kernel, then the closure in grammar order."""
        self._check_state(state)
        core = self._machine.states[state].core
        kernel_lookaheads = self._machine.states[state].kernel_lookaheads
        by_slot = []
        if kernel_lookaheads:
            by_slot = list(map(self._terminal_names, core.slot_lookaheads(kernel_lookaheads)))
        return [
            Item(
                self._grammar.format_textbook_production(
                    self._items.production[item], self._items.dot(item)
                ),
                by_slot[self._machine.collection.slot(core, item)] if by_slot else (),
                item in core.kernel,
            )
            for item in (*core.kernel, *core.closure.items)
        ]

    @cached_property
    def _decisions_by_state(self) -> dict[int, list[Decision]]:
        by_state: dict[int, list[Decision]] = {}
        for decision in self._machine.decisions:
            by_state.setdefault(decision.state, []).append(decision)
        return by_state

    def row(self, state: int) -> dict[str, str]:
        """A state's cells of the table, by symbol: `s5`, `r2`, `acc`, or a state to go to.

        A conflict lists its actions with the winner first: `s5/r2`.
        """
        self._check_state(state)
        start_count = len(self._grammar.starts)
        # Where there are several actions, a cell first gets the shift, or else the earliest production.
        cells = {
            terminal: f"r{production}" if production >= start_count else "acc"
            for production, lookaheads in reversed(self._machine.states[state].reduce_actions)
            for terminal in members(lookaheads)
        }
        for symbol, target in self._machine.states[state].transitions.items():
            cells[symbol] = f"s{target}" if symbol < self._items.terminal_count else str(target)
        for decision in self._decisions_by_state.get(state, ()):
            resolution = decision.resolution
            if resolution.winner == ERROR:
                del cells[decision.terminal]
                continue
            actions = [f"r{production}" for production in resolution.productions]
            if resolution.winner == SHIFT:
                actions.insert(0, cells[decision.terminal])
            cells[decision.terminal] = "/".join(actions)
        return {self._names[symbol]: cells[symbol] for symbol in sorted(cells)}

    def table(self, format: str = "text", state: int | None = None) -> str:
        """The ACTION and GOTO table as `"text"`, `"csv"`, `"tsv"`, `"markdown"` or `"json"`.

        With `state`, the table has only that state's row.
        """
        format = arguments.text(format, "format")
        terminals = self.terminals
        rules = self.rules
        numbers = range(self.states) if state is None else [state]
        rows = ((number, self.row(number)) for number in numbers)
        if format != "json":
            symbols = (*terminals, *rules)
            cells = (
                [str(number), *(row.get(symbol, "") for symbol in symbols)] for number, row in rows
            )
            return tabular.render(("state", *symbols), cells, format)
        states = [
            {
                "state": number,
                "action": {symbol: row[symbol] for symbol in terminals if symbol in row},
                "goto": {symbol: int(row[symbol]) for symbol in rules if symbol in row},
            }
            for number, row in rows
        ]
        document = {
            "productions": self.productions,
            "terminals": terminals,
            "rules": rules,
            "states": states,
        }
        return json.dumps(document) + "\n"

    def to_dot(self, around: int | None = None, radius: int = 1) -> str:
        """The automaton in Graphviz's DOT, with conflicts marked.

        With `around`, it shows only the states within `radius` transitions of that state, and at
        most 60 of them.
        """
        from lrkit.views.dot import to_dot

        if around is not None:
            self._check_state(arguments.integer(around, "around"))
        return to_dot(self, around, arguments.integer(radius, "radius"))

    def to_svg(self, around: int | None = None, radius: int = 1) -> str:
        """The picture of `to_dot` as SVG. This needs treekit and Graphviz."""
        if "svg" not in plugins.names("lrkit.services"):
            how = plugins.how_to_install("treekit", "svg")
            raise plugins.PluginError(f"drawing SVG needs treekit, which is not installed; {how}")
        svg: str = plugins.load("lrkit.services", "svg")(self.to_dot(around, radius))
        return svg
