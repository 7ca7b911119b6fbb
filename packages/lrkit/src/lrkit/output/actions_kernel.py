"""Calls the user's actions over the nodes of a tree, from the leaves up.

The nodes are in post-order, so this works like a calculator for postfix notation. A token pushes its
value on a stack. Any other node pops the values of its children, and pushes what its action returns.

This module is compiled with the types in actions_kernel.pxd, or else runs as plain Python.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable
from typing import Any

from lrkit.output import actions as action_constants
from lrkit.output.actions import BoundActions
from lrkit.output.node_columns import NodeColumns
from lrkit.tables import shapes as shape_constants

# The .pxd file makes these copies C integers.
SKIPPED = shape_constants.SKIPPED
SPAN = action_constants.SPAN
ALL_CHILDREN = action_constants.ALL_CHILDREN


class Evaluator:
    """Computes the value of one tree.

    The fields from `error_kind` to `argument_is_list` are those of `BoundActions`, and `fields`,
    `starts` and `ends` are those of `NodeColumns`.

    Attributes:
        text: The input. A token's value is its slice of this, unless there are `token_values`.
        token_values: None, or the value of each token. A token's start is then its index here.
        make_span: Makes a `Span` from a node's start and end.
        values: The stack of values. It never shrinks, so the entries above the top are stale.
        value_nodes: For each value on the stack, the node that it belongs to.
        node: The node whose action is running, which the caller names if the action raises.
    """

    def __init__(
        self,
        actions: BoundActions,
        text: str,
        token_values: list[Any] | None,
        make_span: Callable[..., Any],
    ) -> None:
        self.error_kind = actions.error_kind
        self.functions = actions.functions
        self.takes_fields = actions.takes_fields
        self.argument_offsets = actions.argument_offsets
        self.argument_fields = actions.argument_fields
        self.argument_is_list = actions.argument_is_list
        self.text = text
        self.token_values = token_values
        self.make_span = make_span
        self.node = 0

    def run(self, columns: NodeColumns, missing: list[int]) -> Any:
        """The value of the root. `missing` lists the inserted tokens, whose value is None."""
        kinds, fields, sizes, starts, ends = columns
        self.fields = fields
        self.starts = starts
        self.ends = ends
        count = len(kinds)
        self.value_nodes = array("i", [0]) * count
        values: list[Any] = []
        self.values = values
        value: Any
        function: Any
        top = 0  # The count of values on the stack.
        inserted = set(missing)
        for node in range(count):
            kind = kinds[node]
            function = self.functions[kind]
            self.node = node
            if kind < self.error_kind:
                if starts[node] == ends[node] and node in inserted:
                    value = None
                else:
                    if self.token_values is None:
                        value = self.text[starts[node] : ends[node]]
                    else:
                        value = self.token_values[starts[node]]
                    # For a token, this flag means that its action asks for the span.
                    if self.takes_fields[kind]:
                        value = function([value], self.make_span(starts[node], ends[node]))
                    elif function is not None:
                        value = function(value)
            else:
                # The values of the children are `values[base:top]`.
                base = top
                before_subtree = node - sizes[node]
                while base and self.value_nodes[base - 1] > before_subtree:
                    base -= 1
                if kind == self.error_kind:
                    value = values[base:top]
                    # Skipped tokens are left out, unless yacc's `error` token stands for them.
                    if fields[node] == SKIPPED:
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
            self.value_nodes[top] = node
            top += 1
        return values[0]

    def _apply(self, function: Any, kind: int, base: int, top: int) -> Any:
        """The value of a node whose children have the values `values[base:top]`.

        With no action, that is the list of the arguments, or the argument itself if it is alone.
        """
        if not self.takes_fields[kind]:
            if top - base == 1:
                only = self.values[base]
                return only if function is None else function(only)
            return self.values[base:top] if function is None else function(*self.values[base:top])
        if function is None and top - base == 1 and not self.fields[self.value_nodes[base]]:
            # This alternative has no labels, though others of its kind do.
            return self.values[base]
        first = self.argument_offsets[kind]
        count = self.argument_offsets[kind + 1] - first
        # Most actions take one argument or two, and these calls need no list.
        if count == 1:
            only = self._argument(first, base, top)
            return only if function is None else function(only)
        if count == 2 and function is not None:
            return function(self._argument(first, base, top), self._argument(first + 1, base, top))
        arguments = []
        for index in range(first, first + count):
            arguments.append(self._argument(index, base, top))
        return arguments if function is None else function(*arguments)

    def _argument(self, index: int, base: int, top: int) -> Any:
        """The value for `argument_fields[index]`. An absent field gives None, or an empty list."""
        field = self.argument_fields[index]
        if field == SPAN:
            return self.make_span(self.starts[self.node], self.ends[self.node])
        if field == ALL_CHILDREN:
            return self.values[base:top]
        items: list[Any] | None = [] if self.argument_is_list[index] else None
        for child in range(base, top):
            if self.fields[self.value_nodes[child]] == field:
                if items is None:
                    return self.values[child]
                items.append(self.values[child])
        return items
