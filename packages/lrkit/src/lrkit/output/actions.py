"""Matches the user's actions to the kinds of node, and their parameters to fields.

For `sum: left=NUMBER "+" right=NUMBER`, the action `def sum(self, left, right)` gets the values of
those two fields. An action for a node with no fields gets the values of all its children.

This work is slow, so `actions_kernel` keeps its results from one parse to the next.
"""

from __future__ import annotations

from array import array
from collections.abc import Mapping, Sequence
from typing import Any

from lrkit._copied.binding import EVERY_CHILD, closest_name, method_names, plan_call
from lrkit.tables.shapes import ERROR_KIND, TreeShapes

# Arguments that are not fields. They stand in place of a field's number.
SPAN = -1  # The span of the node.
ALL_CHILDREN = -2  # The list of the values of all its children.


def lists_its_actions(actions: object) -> bool:
    """Whether each parse must ask the object's `__actions__` for the function of each kind.

    treekit's transformers have that method too, but they also say which names it looks for.
    """
    for cls in type(actions).__mro__:
        if "__actions__" in vars(cls):
            return "_action_names_" not in vars(cls)
    return hasattr(actions, "__actions__")


def action_names(shapes: TreeShapes, terminal_count: int, actions: Any) -> list[tuple[Any, ...]]:
    """For each kind, the keys or attributes under which its action may be found, the best first.

    `actions` is what the user gave to `parse`. Raises TypeError if it does not fit the grammar.
    """
    kinds = shapes.kinds
    if isinstance(actions, type):
        raise TypeError(f"actions must be an instance: write {actions.__name__}()")
    if lists_its_actions(actions):
        return [(kind,) for kind in range(len(kinds))]
    if hasattr(type(actions), "_action_names_"):
        return list(actions._action_names_(kinds, terminal_count))
    if any(cls.__module__ == "lark.visitors" for cls in type(actions).__mro__):
        raise TypeError(
            "a Lark transformer takes each node's children as one list, and actions take them as "
            "arguments: drop its base class, and write (self, *children) for (self, children)"
        )
    if isinstance(actions, Mapping):
        defined = set(actions)
        names = _keys(kinds, terminal_count, defined)
        without_action = tuple(name for name in names if actions.get(name) is None)
    else:
        defined = {name for name in dir(actions) if not name.startswith("_")}
        names = method_names(kinds, terminal_count)
        without_action = tuple(
            name for name in names if name and not callable(getattr(actions, name, None))
        )
    for unmatched in sorted(defined.difference(names)):
        hint = closest_name(unmatched, without_action)
        # An object may have other methods, so only one that looks misspelt is an error.
        if isinstance(actions, Mapping) or (hint and callable(getattr(actions, unmatched, None))):
            advice = f"; did you mean {hint}?" if hint else ""
            raise TypeError(f"the action {unmatched} matches no kind of node{advice}")
    return [(name,) if name else () for name in names]


def _keys(kinds: tuple[str, ...], terminal_count: int, defined: set[Any]) -> tuple[str, ...]:
    """Each kind's key in a mapping. A token's may be in quotes, and is if a node has its name."""
    nodes = kinds[terminal_count:]
    taken = set(nodes) - {ERROR_KIND}
    tokens = [
        f'"{kind}"'
        if kind in taken or (f'"{kind}"' in defined and f'"{kind}"' not in kinds)
        else kind
        for kind in kinds[:terminal_count]
    ]
    return (*tokens, *nodes)


def plan_arguments(shapes: TreeShapes, kind: int, function: Any) -> tuple[Any, array[int] | None]:
    """The adapter for a kind's action (see `plan_call`), and the arguments that it takes.

    `function` is None if the kind has no action. Each argument is two integers: the number of its
    field, or SPAN or ALL_CHILDREN; and 1 if that field holds a list. If the arguments are simply the
    values of the node's children, they are None.
    """
    fields = shapes.schema[kind]
    field_names = [name for name, _, _, _ in fields]
    adapter = None
    sources: Sequence[str | None] | None = field_names or None
    if function is not None:
        adapter, sources = plan_call(shapes.kinds[kind], function, field_names)
    if sources is None:
        return adapter, None
    list_fields = {name for name, is_list, _, _ in fields if is_list}
    arguments = array("i")
    for name in sources:
        if name is None or name == EVERY_CHILD:
            arguments.extend((SPAN if name is None else ALL_CHILDREN, 0))
        else:
            arguments.extend((shapes.fields.index(name), name in list_fields))
    return adapter, arguments
