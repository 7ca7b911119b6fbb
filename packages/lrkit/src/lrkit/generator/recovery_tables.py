"""Fills the tables that error recovery needs: costs, pairs of brackets, and kernel items."""

from __future__ import annotations

from array import array
from itertools import accumulate

from lrkit.automaton.machine import Machine
from lrkit.grammar import analysis
from lrkit.grammar.model import Grammar
from lrkit.tables.recovery import FORBIDDEN, USUAL_COST, RecoveryTables

_BRACKETS = {")": "(", "]": "[", "}": "{"}


def gather(machine: Machine, recovery_terminal: int) -> RecoveryTables:
    grammar, items = machine.grammar, machine.collection.items

    def cost(declared: int | None) -> int:
        return USUAL_COST if declared is None else declared or FORBIDDEN

    inserts = [cost(terminal.insert_cost) for terminal in grammar.terminals]
    deletes = [cost(terminal.delete_cost) for terminal in grammar.terminals]
    inserts[0] = inserts[1] = deletes[0] = FORBIDDEN
    deletes[1] = 0  # a lexical error is reported anyway
    if recovery_terminal >= 0:
        inserts[recovery_terminal] = FORBIDDEN
    best = analysis.shortest(grammar, inserts)
    found = [best.get(symbol, (FORBIDDEN, -1)) for symbol in range(len(grammar.names))]
    kernels = [
        [
            number
            for item in state.core.kernel
            for number in (items.production[item], items.dot(item))
        ]
        for state in machine.states
    ]
    openers, terminators = _punctuation(grammar)
    layout = grammar.indentation or {}
    return RecoveryTables(
        insert_costs=array("i", inserts),
        delete_costs=array("i", deletes),
        openers=openers,
        ends_construct=terminators,
        indentation_terminals=tuple(
            layout[name] for name in ("newline", "indent", "dedent") if layout
        ),
        cheapest_costs=array("i", [min(total, FORBIDDEN) for total, _ in found]),
        cheapest_productions=array("i", [production for _, production in found]),
        kernel_offsets=array("i", accumulate(map(len, kernels), initial=0)),
        kernel_items=array("i", [number for kernel in kernels for number in kernel]),
    )


def _punctuation(grammar: Grammar) -> tuple[tuple[tuple[int, ...], ...], array[int]]:
    """A closer is a bracket, or a word that ends only rules which another word opens: `end`."""
    texts = [terminal.text or "" for terminal in grammar.terminals] + [""] * len(grammar.rules)
    count = len(grammar.terminals)
    firsts: list[set[int]] = [set() for _ in range(count)]
    for production in grammar.productions:
        if len(production.right) > 1 and production.right[-1] < count:
            firsts[production.right[-1]].add(production.right[0])
    leading = {production.right[0] for production in grammar.productions if production.right}
    newline = (grammar.indentation or {}).get("newline")
    openers, terminators = [], array("i")
    for terminal, text in enumerate(texts[:count]):
        own = [t for t in range(count) if text in _BRACKETS and texts[t] == _BRACKETS[text]]
        words = all(texts[first].isalpha() and first != terminal for first in firsts[terminal])
        if text.isalpha() and words and terminal not in leading:
            own = sorted(firsts[terminal])
        openers.append(tuple(own))
        ends = text in (";", ".", "\n") and bool(firsts[terminal])
        terminators.append(bool(own) or ends or terminal == newline)
    return tuple(openers), terminators
