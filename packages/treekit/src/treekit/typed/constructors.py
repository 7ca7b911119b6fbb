"""Decides, once for each kind of node, how to call its class. `AstBuilder` then makes the calls.

For `left=expr "+" right=expr -> Add`, the call is `Add(left, right, span=span)`. Its `Constructor`
holds the class `Add`, and the numbers that the tree uses for the fields `left` and `right`.

A call of a frozen class is slow. So where it would do nothing but store the arguments, the
`Constructor` also holds the slots of the class, and the builder fills them itself.
"""

from __future__ import annotations

import inspect
import re
from collections.abc import Sequence
from types import MemberDescriptorType
from typing import Any, NamedTuple

import attrs

from treekit.typed.base import AstNode, ErrorNode

ALL_CHILDREN = -1  # In place of a field number: every child but the skipped tokens.

# Where an argument comes from: `(field, container)`. The container is `tuple` or `list` for a field
# that repeats, and else None. It is a plain tuple because the builder's inner loop unpacks it.
ArgumentSource = tuple[int, type | None]


class Constructor(NamedTuple):
    """How to make the object for one kind of node."""

    make: Any  # The class, or a function that calls it.
    takes_span: bool  # Whether to pass it `span=`.
    sources: tuple[ArgumentSource, ...]  # One for each positional argument.
    slots: tuple[Any, ...] | None  # The slot of each argument, or None if `make` must be called.


class ConstructorTable(NamedTuple):
    """How to make every object of a typed AST."""

    # For each kind, its `Constructor` as a plain tuple, which unpacks faster. For a token, None.
    constructors: tuple[tuple[Any, ...] | None, ...]
    # Whether all the objects are immutable and hold only their children, so that none is in a cycle.
    is_acyclic: bool


class TreeField(NamedTuple):
    """A field as one tree numbers it."""

    number: int
    is_list: bool


def make_table(constructors: Sequence[Constructor | None]) -> ConstructorTable:
    is_acyclic = all(
        each.slots is not None
        and issubclass(each.make, AstNode)
        and all(container is not list for _, container in each.sources)
        for each in filter(None, constructors)
    )
    return ConstructorTable(tuple(each and tuple(each) for each in constructors), is_acyclic)


def error_node_constructor() -> Constructor:
    return standard_constructor(ErrorNode, {"children": TreeField(ALL_CHILDREN, is_list=True)})


def standard_constructor(cls: type, fields: dict[str, TreeField]) -> Constructor:
    """For a class that treekit made, which takes every field in order."""
    sources = tuple((field.number, tuple if field.is_list else None) for field in fields.values())
    return Constructor(cls, True, sources, _slots_to_fill(cls, [*fields, "span"]))


def user_constructor(kind: str, cls: type, fields: dict[str, TreeField]) -> Constructor:
    """For a user's class, which takes the fields that it names. `fields` is keyed by attribute.

    Raises:
        TypeError: The class requires an argument that the kind has no field for.
    """
    parameters = inspect.signature(cls).parameters
    names = []
    sources = []
    for name, parameter in parameters.items():
        if name in fields:
            field = fields[name]
            names.append(name)
            sources.append((field.number, _container_for(parameter) if field.is_list else None))
        elif name != "span" and parameter.default is parameter.empty:
            raise TypeError(
                f"{cls.__name__} has the field {name}, but those of {kind} are: {', '.join(fields)}"
            )

    def call_by_keyword(*values: Any, **span: Any) -> Any:
        return cls(**dict(zip(names, values, strict=True)), **span)

    positional = [p.name for p in parameters.values() if p.kind < p.KEYWORD_ONLY]
    make = cls if names == positional[: len(names)] else call_by_keyword
    takes_span = "span" in parameters
    slots = _slots_to_fill(cls, [*names, "span"] if takes_span else names)
    return Constructor(make if slots is None else cls, takes_span, tuple(sources), slots)


def _slots_to_fill(cls: type, names: list[str]) -> tuple[Any, ...] | None:
    """The slots of these arguments, if filling them is the same as calling the class. Else None."""
    members = vars(cls)
    code = getattr(members.get("__init__"), "__code__", None)
    only_stores_arguments = (
        type(cls) is type
        and "__attrs_attrs__" in members
        and code is not None
        and code.co_filename.startswith("<attrs generated")
        and inspect.getattr_static(cls, "__new__") is vars(object)["__new__"]
        # All frozen classes share this function.
        and inspect.getattr_static(cls, "__setattr__") is AstNode.__setattr__
        and not hasattr(cls, "__attrs_pre_init__")
        and not hasattr(cls, "__attrs_post_init__")
        and all(
            field.init and field.converter is None and field.validator is None
            for field in attrs.fields(cls)
        )
    )
    if not only_stores_arguments or cls.__dictoffset__:
        return None
    # Every field and every slot must be an argument. A cached hash, for one, has its own slot.
    slots = {
        name: member
        for base in reversed(cls.__mro__)
        for name, member in vars(base).items()
        if isinstance(member, MemberDescriptorType)
    }
    aliases = {field.name: field.alias for field in attrs.fields(cls)}
    if slots.keys() != set(names) or aliases != {name: name for name in names}:
        return None
    if any(inspect.getattr_static(cls, name) is not slots[name] for name in names):
        return None
    return tuple(slots[name] for name in names)


def _container_for(parameter: inspect.Parameter) -> type:
    """`list` if the parameter is annotated as a list, and else `tuple`.

    It reads the annotation as text, since that may name classes which cannot be looked up.
    """
    wants_list = re.match(r"(<class )?'?(\w+\.)?[lL]ist\b", str(parameter.annotation))
    return list if wants_list else tuple
