"""Matches the methods of a user's actions to kinds of node, and their parameters to fields."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from keyword import iskeyword
from types import FunctionType, MethodType
from typing import Any, NamedTuple

from attrs import frozen

from lrkit.runtime.shapes import Shapes

SPAN = -1  # in place of a field: the node's span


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


class _Signature(NamedTuple):
    positional: tuple[str, ...]
    keyword: tuple[str, ...]
    required: frozenset[str]
    any_positional: bool
    any_keyword: bool


def python_name(name: str) -> str:
    """The identifier that stands for a kind or a label: `if` is `if_`, and `E'` is `E_`."""
    if not name.isidentifier():
        name = "".join(c if f"_{c}".isidentifier() else "_" for c in name)
        name = name if name.isidentifier() else f"_{name}"
    return f"{name}_" if iskeyword(name) else name


def make_plan(shapes: Shapes, terminals: int, actions: object) -> Plan:
    # An object may hand over its actions itself, as treekit's transformers do.
    if hasattr(actions, "__actions__"):
        actions = actions.__actions__(shapes.kinds)
    functions = _find_functions(shapes.kinds, terminals, actions)
    by_field, offsets, wanted, lists = array("i"), array("i", [0]), array("i"), array("i")
    numbers = {name: number for number, name in enumerate(shapes.fields)}
    for kind, fields in enumerate(shapes.schema):
        function = functions[kind]
        if fields and function is not None and _takes_all_children(function):
            fields = ()
        by_field.append(bool(fields))
        labels: Sequence[str | None] = [field[0] for field in fields]
        if function is not None and fields:
            functions[kind], labels = _bind(shapes.kinds[kind], function, [f[0] for f in fields])
        many = {field[0] for field in fields if field[1]}
        wanted.extend([SPAN if label is None else numbers[label] for label in labels])
        lists.extend([label in many for label in labels])
        offsets.append(len(wanted))
    return Plan(terminals, tuple(functions), by_field, offsets, wanted, lists)


def _find_functions(kinds: Sequence[str], terminals: int, actions: object) -> list[Any]:
    if isinstance(actions, type):
        raise TypeError(f"actions must be an instance: write {actions.__name__}()")
    if isinstance(actions, Mapping):
        offered = {name: name for name in actions}
        functions = [actions.get(kind) for kind in kinds]
        names = kinds
    else:
        offered = {name: name for name in dir(actions) if not name.startswith("_")}
        names = _method_names(tuple(kinds), terminals)
        functions = [getattr(actions, name, None) if name else None for name in names]
        functions = [function if callable(function) else None for function in functions]
    strays = offered.keys() - set(names)
    if strays:
        unserved = tuple(n for n, f in zip(names, functions, strict=True) if n and f is None)
        for stray in sorted(strays):
            hint = _near_miss(stray, unserved)
            # An object may have methods of its own, so only a likely slip counts against it.
            if isinstance(actions, Mapping) or (hint and callable(getattr(actions, stray, None))):
                advice = f"; did you mean {hint}?" if hint else ""
                raise TypeError(f"the action {stray} matches no kind of node{advice}")
    return functions


@lru_cache(maxsize=64)
def _method_names(kinds: tuple[str, ...], terminals: int) -> tuple[str, ...]:
    """A token has a method only under a name of its own that no node shares, as `if` may."""
    nodes = ["", *map(python_name, kinds[terminals + 1 :])]
    taken = set(nodes)
    tokens = [
        k if k.isidentifier() and python_name(k) not in taken else "" for k in kinds[:terminals]
    ]
    return (*tokens, *nodes)


@lru_cache(maxsize=1024)
def _near_miss(name: str, kinds: tuple[str, ...]) -> str | None:
    from difflib import get_close_matches

    folded = {kind.lower(): kind for kind in kinds}
    close = get_close_matches(name.lower(), list(folded), n=1, cutoff=0.82)
    return folded[close[0]] if close else None


def _takes_all_children(function: Any) -> bool:
    signature = _signature(function)
    return signature is not None and signature.any_positional and not signature.positional


def _bind(kind: str, function: Any, labels: list[str]) -> tuple[Any, Sequence[str | None]]:
    """A function that takes only positional arguments, and the field for each; None for the span."""
    signature = _signature(function)
    if signature is None:
        return function, labels
    fields: dict[str, str | None] = {"span": None}
    fields |= {python_name(label): label for label in labels}
    positional, keyword = list(signature.positional), [n for n in signature.keyword if n in fields]
    strangers = [name for name in positional if name not in fields and name in signature.required]
    if strangers or signature.any_positional:
        own = [name for name in positional if fields.get(name, "") is not None]
        in_place = all(fields.get(n, label) == label for n, label in zip(own, labels, strict=False))
        if (
            not in_place
            or len(own) > len(labels)
            or (strangers and len(own) < len(labels) and not signature.any_positional)
        ):
            raise TypeError(
                f"the action {kind} takes ({', '.join(positional)}), "
                f"but the fields of {kind} are: {', '.join(map(python_name, labels))}"
            )
        pending = iter(labels)
        chosen = [next(pending) if name in own else None for name in positional] + list(pending)
    else:
        # Past a parameter that keeps its default, the others have to go by name.
        cut = next((i for i, name in enumerate(positional) if name not in fields), len(positional))
        keyword += [name for name in positional[cut:] if name in fields]
        chosen = [fields[name] for name in positional[:cut]]
        if signature.any_keyword:
            keyword += [n for n, label in fields.items() if label and n not in positional + keyword]
    if not keyword:
        return function, chosen
    count = len(chosen)

    def call(*values: Any) -> Any:
        return function(*values[:count], **dict(zip(keyword, values[count:], strict=True)))

    return call, chosen + [fields[name] for name in keyword]


def _signature(function: Any) -> _Signature | None:
    if isinstance(function, MethodType) and isinstance(function.__func__, FunctionType):
        return _remembered(function.__func__, 1)
    if isinstance(function, FunctionType | type):
        return _remembered(function, 0)
    return _inspect(function, 0)


def _inspect(function: Any, bound: int) -> _Signature | None:
    import inspect

    # Built-ins such as `float` and `operator.add` say nothing useful of their parameters.
    if getattr(function, "__module__", None) in ("builtins", "_operator", "math"):
        return None
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return None
    return _Signature(
        tuple(p.name for p in parameters if p.kind <= p.POSITIONAL_OR_KEYWORD)[bound:],
        tuple(p.name for p in parameters if p.kind == p.KEYWORD_ONLY),
        frozenset(p.name for p in parameters if p.default is p.empty),
        any(p.kind == p.VAR_POSITIONAL for p in parameters),
        any(p.kind == p.VAR_KEYWORD for p in parameters),
    )


_remembered = lru_cache(maxsize=2048)(_inspect)
