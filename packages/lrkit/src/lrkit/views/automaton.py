"""The automaton that users hold."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from lrkit.automaton.machine import Machine

if TYPE_CHECKING:
    import networkx


class Automaton:
    def __init__(self, machine: Machine) -> None:
        self._machine = machine

    @cached_property
    def graph(self) -> networkx.DiGraph[int]:
        from lrkit.automaton.graph import to_graph

        return to_graph(self._machine)
