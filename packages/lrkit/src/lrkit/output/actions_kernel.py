"""Calls the user's actions bottom-up over the columns of a tree. Compiled if possible."""

from __future__ import annotations

from array import array
from collections.abc import Callable
from typing import Any

from lrkit.output import actions as plans
from lrkit.output.actions import Plan
from lrkit.tables import shapes as layout

PUNCTUATION_FIELD = layout.PUNCTUATION_FIELD
SPAN = plans.SPAN
EVERY = plans.EVERY


class Evaluator:
    """A token's value is a slice of `text`, or if `given` is a list, the item at its start."""

    def __init__(self, plan: Plan, text: str, given: list[Any] | None, span: Callable[..., Any]):
        self.functions, self.by_field = plan.functions, plan.by_field
        self.offsets, self.wanted, self.lists = plan.offsets, plan.wanted, plan.lists
        self.error_kind = plan.error_kind
        self.text, self.given, self.span = text, given, span
        self.node = 0  # the one whose action is running

    def run(self, columns: tuple[array[int], ...], missing: list[int]) -> Any:
        kinds, fields, sizes, starts, ends = columns
        self.fields, self.starts, self.ends = fields, starts, ends
        count = len(kinds)
        self.owners = array("i", [0]) * count  # the node of each value on the stack
        values: list[Any] = []
        self.values = values
        value: Any
        function: Any
        top = 0
        inserted = set(missing)
        for node in range(count):
            kind = kinds[node]
            function = self.functions[kind]
            self.node = node
            if kind < self.error_kind:
                if starts[node] == ends[node] and node in inserted:
                    value = None
                else:
                    if self.given is None:
                        value = self.text[starts[node] : ends[node]]
                    else:
                        value = self.given[starts[node]]
                    if self.by_field[kind]:
                        value = function([value], self.span(starts[node], ends[node]))
                    elif function is not None:
                        value = function(value)
            else:
                base, first = top, node - sizes[node]
                while base and self.owners[base - 1] > first:
                    base -= 1
                if kind == self.error_kind:
                    value = values[base:top]
                    if fields[node] == PUNCTUATION_FIELD:
                        top = base
                        continue
                    if function is not None:
                        value = self._apply(function, kind, base, top)
                else:
                    value = self._apply(function, kind, base, top)
                top = base
            if top == len(values):
                values.append(value)
            else:
                values[top] = value
            self.owners[top] = node
            top += 1
        return values[0]

    def _apply(self, function: Any, kind: int, base: int, top: int) -> Any:
        if not self.by_field[kind]:
            if top - base == 1:
                only = self.values[base]
                return only if function is None else function(only)
            return self.values[base:top] if function is None else function(*self.values[base:top])
        if function is None and top - base == 1 and not self.fields[self.owners[base]]:
            return self.values[base]  # an alternative with no labels, among some with them
        slot = self.offsets[kind]
        count = self.offsets[kind + 1] - slot
        if count == 1:
            only = self._field(slot, base, top)
            return only if function is None else function(only)
        if count == 2 and function is not None:
            return function(self._field(slot, base, top), self._field(slot + 1, base, top))
        arguments = []
        for index in range(slot, slot + count):
            arguments.append(self._field(index, base, top))
        return arguments if function is None else function(*arguments)

    def _field(self, slot: int, base: int, top: int) -> Any:
        field = self.wanted[slot]
        if field == SPAN:
            return self.span(self.starts[self.node], self.ends[self.node])
        if field == EVERY:
            return self.values[base:top]
        found: list[Any] | None = [] if self.lists[slot] else None
        for place in range(base, top):
            if self.fields[self.owners[place]] == field:
                if found is None:
                    return self.values[place]
                found.append(self.values[place])
        return found
