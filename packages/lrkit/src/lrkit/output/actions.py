"""Matches the methods of a user's actions to kinds of node, and their parameters to fields."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from attrs import frozen

from lrkit._copied.binding import EVERY_CHILD, bind, method_names, near_miss
from lrkit.tables.shapes import TreeShapes

SPAN = -1  # in place of a field: the node's span
EVERY = -2  # in place of a field: all its children


@frozen
class Plan:
    error_kind: int
    # By kind.
    functions: tuple[Callable[..., Any] | None, ...]
    by_field: array[int]  # whether the function takes fields, not all children
    offsets: array[int]  # into the two below
    # By argument.
    wanted: array[int]
    lists: array[int]


def make_plan(shapes: TreeShapes, terminals: int, actions: object) -> Plan:
    # An object may hand over its actions itself, as treekit's transformers do.
    if hasattr(actions, "__actions__") and not isinstance(actions, type):
        functions = list(actions.__actions__(shapes.kinds, terminals))
    else:
        functions = _find_functions(shapes.kinds, terminals, actions)
    by_field, offsets, wanted, lists = array("i"), array("i", [0]), array("i"), array("i")
    numbers = {name: number for number, name in enumerate(shapes.fields)} | {EVERY_CHILD: EVERY}
    for kind, fields in enumerate(shapes.schema):
        names = [field[0] for field in fields]
        labels: Sequence[str | None] | None = names or None
        if functions[kind] is not None:
            functions[kind], labels = bind(shapes.kinds[kind], functions[kind], names)
        by_field.append(labels is not None)
        many = {field[0] for field in fields if field[1]}
        wanted.extend([SPAN if label is None else numbers[label] for label in labels or ()])
        lists.extend([label in many for label in labels or ()])
        offsets.append(len(wanted))
    return Plan(terminals, tuple(functions), by_field, offsets, wanted, lists)


def _find_functions(kinds: tuple[str, ...], terminals: int, actions: object) -> list[Any]:
    if isinstance(actions, type):
        raise TypeError(f"actions must be an instance: write {actions.__name__}()")
    if any(cls.__module__ == "lark.visitors" for cls in type(actions).__mro__):
        raise TypeError(
            "a Lark transformer takes each node's children as one list, and actions take them as "
            "arguments: drop its base class, and write (self, *children) for (self, children)"
        )
    if isinstance(actions, Mapping):
        offered, names = set(actions), kinds
        functions = [actions.get(kind) for kind in kinds]
    else:
        offered = {name for name in dir(actions) if not name.startswith("_")}
        names = method_names(kinds, terminals)
        functions = [getattr(actions, name, None) if name else None for name in names]
        functions = [function if callable(function) else None for function in functions]
    for stray in sorted(offered.difference(names)):
        unserved = tuple(n for n, f in zip(names, functions, strict=True) if n and f is None)
        hint = near_miss(stray, unserved)
        # An object may have methods of its own, so only a likely slip counts against it.
        if isinstance(actions, Mapping) or (hint and callable(getattr(actions, stray, None))):
            advice = f"; did you mean {hint}?" if hint else ""
            raise TypeError(f"the action {stray} matches no kind of node{advice}")
    return functions
