"""Matches the user's actions to the kinds of node, and their parameters to fields.

For `sum: left=NUMBER "+" right=NUMBER`, the action `def sum(self, left, right)` gets the values of
those two fields. An action for a node with no fields gets the values of all its children.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from lrkit._copied.binding import EVERY_CHILD, bind, closest_name, method_names
from lrkit.tables.shapes import TreeShapes

# Arguments that are not fields. They stand in `argument_fields` in place of a field's number.
SPAN = -1  # The span of the node.
ALL_CHILDREN = -2  # The list of the values of all its children.


class BoundActions(NamedTuple):
    """For each kind of token or node, the function to call and the arguments to pass.

    Attributes:
        error_kind: The kind of error nodes. Lower kinds are tokens.
        functions: For each kind, its action, or None.
        takes_fields: For each kind, 1 if its arguments are listed below, or 0 if they are simply
            the values of its children. For a token, 1 means that its action takes the span too.
        argument_offsets: The arguments of kind `k` are at `argument_offsets[k]` up to
            `argument_offsets[k + 1]` in the next two arrays.
        argument_fields: For each argument, the number of its field, or SPAN or ALL_CHILDREN.
        argument_is_list: For each argument, 1 if its field holds a list of children.
    """

    error_kind: int
    functions: tuple[Callable[..., Any] | None, ...]
    takes_fields: array[int]
    argument_offsets: array[int]
    argument_fields: array[int]
    argument_is_list: array[int]


def bind_actions(shapes: TreeShapes, terminal_count: int, actions: object) -> BoundActions:
    """`actions` is what the user gave to `parse`. Raises TypeError if it does not fit the grammar."""
    # An object may list its own actions, as treekit's transformers do.
    if hasattr(actions, "__actions__") and not isinstance(actions, type):
        functions = list(actions.__actions__(shapes.kinds, terminal_count))
    else:
        functions = _find_functions(shapes.kinds, terminal_count, actions)

    field_numbers = {name: number for number, name in enumerate(shapes.fields)}
    field_numbers[EVERY_CHILD] = ALL_CHILDREN
    field_numbers[None] = SPAN  # This is how `bind` asks for the span.
    takes_fields = array("i")
    argument_offsets = array("i", [0])
    argument_fields = array("i")
    argument_is_list = array("i")
    for kind, fields in enumerate(shapes.schema):
        field_names = [name for name, _, _, _ in fields]
        arguments: Sequence[str | None] | None = field_names or None
        if functions[kind] is not None:
            functions[kind], arguments = bind(shapes.kinds[kind], functions[kind], field_names)
        takes_fields.append(arguments is not None)
        if arguments:
            list_fields = {name for name, is_list, _, _ in fields if is_list}
            argument_fields.extend([field_numbers[name] for name in arguments])
            argument_is_list.extend([name in list_fields for name in arguments])
        argument_offsets.append(len(argument_fields))
    return BoundActions(
        terminal_count,
        tuple(functions),
        takes_fields,
        argument_offsets,
        argument_fields,
        argument_is_list,
    )


def _find_functions(kinds: tuple[str, ...], terminal_count: int, actions: object) -> list[Any]:
    """For each kind, its function in a mapping or its method of an object; or else None."""
    if isinstance(actions, type):
        raise TypeError(f"actions must be an instance: write {actions.__name__}()")
    if any(cls.__module__ == "lark.visitors" for cls in type(actions).__mro__):
        raise TypeError(
            "a Lark transformer takes each node's children as one list, and actions take them as "
            "arguments: drop its base class, and write (self, *children) for (self, children)"
        )
    if isinstance(actions, Mapping):
        defined = set(actions)
        names = kinds
        functions = [actions.get(kind) for kind in kinds]
    else:
        defined = {name for name in dir(actions) if not name.startswith("_")}
        names = method_names(kinds, terminal_count)
        functions = [getattr(actions, name, None) if name else None for name in names]
        functions = [function if callable(function) else None for function in functions]
    for unmatched in sorted(defined.difference(names)):
        without_action = tuple(
            name
            for name, function in zip(names, functions, strict=True)
            if name and function is None
        )
        hint = closest_name(unmatched, without_action)
        # An object may have other methods, so only one that looks misspelt is an error.
        if isinstance(actions, Mapping) or (hint and callable(getattr(actions, unmatched, None))):
            advice = f"; did you mean {hint}?" if hint else ""
            raise TypeError(f"the action {unmatched} matches no kind of node{advice}")
    return functions
