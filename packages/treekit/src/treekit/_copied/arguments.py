"""Checks the arguments of the public functions, and gives them the exact types that kernels need.

Each function takes a value and the name of its parameter, which the `TypeError` for a wrong value
then begins with. The three packages may not import one another, so each holds an identical copy of
this module.
"""

from __future__ import annotations

import operator
import os
from collections.abc import Callable, Iterator, Mapping
from typing import Any

# For each of the functions below, the fields of a record that it checks.
Checks = Mapping[Callable[[Any, str], Any], tuple[str, ...]]


def wrong_type(value: object, name: str, wanted: str) -> TypeError:
    given = "None" if value is None else type(value).__name__
    return TypeError(f"{name} must be {wanted}, not {given}")


def instance(value: object, name: str, cls: type) -> None:
    if not isinstance(value, cls):
        raise wrong_type(value, name, f"a {cls.__name__}")


def text(value: object, name: str) -> str:
    """The plain `str` that a value holds. `str(value)` would give the name of an enum's member."""
    if not isinstance(value, str):
        raise wrong_type(value, name, "a str")
    return str.__str__(value)


def optional_text(value: object, name: str) -> str | None:
    return None if value is None else text(value, name)


def as_text(value: object) -> str:
    """Like `str`, but a subclass of `str` gives the text that it holds."""
    return str.__str__(value if isinstance(value, str) else str(value))


def plain_data(data: Any) -> Any:
    """A copy of some mappings, lists and tuples, with a plain `str` in place of each subclass."""
    if isinstance(data, str):
        return str.__str__(data)
    if isinstance(data, list | tuple):
        return [plain_data(item) for item in data]
    if isinstance(data, Mapping):
        return {as_text(key): plain_data(value) for key, value in data.items()}
    return data


def items(value: Any, name: str) -> Iterator[Any]:
    """An iterator over a collection. An exception from the user's own `__iter__` passes through."""
    if not (hasattr(type(value), "__iter__") or hasattr(type(value), "__getitem__")):
        raise wrong_type(value, name, "an iterable")
    iterator: Iterator[Any] = iter(value)
    return iterator


def texts(value: object, name: str) -> tuple[str, ...]:
    """The strings in a collection, or a single string as the only one."""
    given = [value] if isinstance(value, str) else items(value, name)
    return tuple([text(item, f"each item of {name}") for item in given])


def path(value: object, name: str) -> str:
    if not isinstance(value, str | os.PathLike):
        raise wrong_type(value, name, "a str or a path")
    return str.__str__(os.fsdecode(value))


def file_name(value: object) -> str | None:
    """The argument `name`, which messages call a source by. It may be a path."""
    return None if value is None else path(value, "name")


def integer(value: Any, name: str) -> int:
    if not hasattr(type(value), "__index__"):
        raise wrong_type(value, name, "an int")
    return operator.index(value)


def function(value: Any, name: str) -> Any:
    """A function, or None."""
    if value is not None and not callable(value):
        raise wrong_type(value, name, "callable")
    return value


def check_fields(record: object, checks: Checks) -> None:
    """Checks the fields of a new frozen record, and replaces each by what its check gives."""
    for check, names in checks.items():
        for name in names:
            given = getattr(record, name)
            checked = check(given, name)
            if checked is not given:
                object.__setattr__(record, name, checked)
