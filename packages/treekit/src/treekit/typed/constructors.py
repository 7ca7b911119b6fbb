"""Decides, once for each kind of node, how to call its class. `AstBuilder` then makes the calls.

For `left=expr "+" right=expr -> Add`, the call is `Add(left, right, span=span)`. Its `Constructor`
holds the class `Add`, and the numbers that the tree uses for the fields `left` and `right`.
"""

from __future__ import annotations

import inspect
import re
from typing import Any, NamedTuple

from treekit.typed.base import ErrorNode

ALL_CHILDREN = -1  # In place of a field number: every child but the skipped tokens.

# Where an argument comes from: `(field, container)`. The container is `tuple` or `list` for a field
# that repeats, and else None. It is a plain tuple because the builder's inner loop unpacks it.
ArgumentSource = tuple[int, type | None]


class Constructor(NamedTuple):
    """How to make the object for one kind of node."""

    make: Any  # The class, or a function that calls it.
    takes_span: bool  # Whether to pass it `span=`.
    sources: tuple[ArgumentSource, ...]  # One for each positional argument.


class TreeField(NamedTuple):
    """A field as one tree numbers it."""

    number: int
    is_list: bool


ERROR_NODE_CONSTRUCTOR = Constructor(ErrorNode, True, ((ALL_CHILDREN, tuple),))


def standard_constructor(cls: type, fields: dict[str, TreeField]) -> Constructor:
    """For a class that treekit made, which takes every field in order."""
    sources = tuple((field.number, tuple if field.is_list else None) for field in fields.values())
    return Constructor(cls, True, sources)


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
    return Constructor(make, "span" in parameters, tuple(sources))


def _container_for(parameter: inspect.Parameter) -> type:
    """`list` if the parameter is annotated as a list, and else `tuple`.

    It reads the annotation as text, since that may name classes which cannot be looked up.
    """
    wants_list = re.match(r"(<class )?'?(\w+\.)?[lL]ist\b", str(parameter.annotation))
    return list if wants_list else tuple
