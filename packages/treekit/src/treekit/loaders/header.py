"""Checks the keys that only the root of a tree has: "grammar", "comments" and "errors".

A *shape* describes a value. It is one of the keys of `_NOUNS`, or else:

    [shape]                 a list of any length
    {str: shape}            an object with any keys
    _Row(name=shape, ...)   a list of exactly these items
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from treekit._copied.source import quote


class _Row(dict[str, Any]):
    """The shape of each item of a list of fixed length, by what the manual calls the item."""


_NOUNS = {str: "a string", int: "an integer", bool: "true or false", Mapping: "an object"}
_FIELD = _Row(name=str, is_list=bool, is_optional=bool, symbols=[str])
_GRAMMAR = {
    "tokens": [str],
    "literals": [str],
    "nodes": {str: [_FIELD]},
    "rules": {str: _Row(kinds=[str], symbols=[str])},
    "complete": bool,
}
_OPTIONAL_IN_GRAMMAR = ("literals", "complete")


def check_header(root: Mapping[str, Any]) -> None:
    """Raises a `ValueError` that names the first value which has the wrong shape."""
    _check(root.get("comments", ()), [_Row(kind=str, start=int, end=int)], ("comments",))
    _check(root.get("errors", ()), [Mapping], ("errors",))
    grammar = root.get("grammar")
    if grammar is None or grammar == {}:
        return
    _check(grammar, Mapping, ("grammar",))
    for key, shape in _GRAMMAR.items():
        if key in grammar:
            _check(grammar[key], shape, ("grammar", key))
        elif key not in _OPTIONAL_IN_GRAMMAR:
            raise ValueError(f'"grammar" has no "{key}"')


def _check(value: Any, shape: Any, path: tuple[str | int, ...]) -> None:
    if isinstance(shape, _Row):
        if not (isinstance(value, list | tuple) and len(value) == len(shape)):
            raise _fault(path, f"a list of the form [{', '.join(shape)}]", value)
        for index, item_shape in enumerate(shape.values()):
            _check(value[index], item_shape, (*path, index))
    elif isinstance(shape, dict):
        _check(value, Mapping, path)
        for key, item in value.items():
            _check(item, shape[str], (*path, key))
    elif isinstance(shape, list):
        if not isinstance(value, Collection) or isinstance(value, str | Mapping):
            raise _fault(path, "a list", value)
        for index, item in enumerate(value):
            _check(item, shape[0], (*path, index))
    elif not isinstance(value, shape) or (shape is int and isinstance(value, bool)):
        raise _fault(path, _NOUNS[shape], value)


def _fault(path: tuple[str | int, ...], wanted: str, value: Any) -> ValueError:
    key, *steps = path
    place = "".join(f"[{step if isinstance(step, int) else quote(str(step))}]" for step in steps)
    return ValueError(f'"{key}"{place} must be {wanted}, not {_describe(value)}')


def _describe(value: Any) -> str:
    """A value in the words of JSON."""
    if isinstance(value, str):
        return f"the string {quote(value)}"
    if isinstance(value, Mapping):
        return "an object"
    if isinstance(value, list | tuple):
        return f"a list of {len(value)}"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return f"the number {value}" if isinstance(value, int | float) else type(value).__name__
