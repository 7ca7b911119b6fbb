"""How a user's function receives a node: the convention that actions and transformers share.

lrkit and treekit may not import one another, so each holds an identical copy of this module.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from keyword import iskeyword
from types import FunctionType, MethodType
from typing import Any, NamedTuple

EVERY_CHILD = "*"  # in place of a field: the list of all children, or of a token's text


class _Signature(NamedTuple):
    positional: tuple[str, ...]
    keyword: tuple[str, ...]
    required: frozenset[str]
    any_positional: bool
    any_keyword: bool


def python_name(name: str) -> str:
    """The identifier that stands for a kind or a label: `if` is `if_`, and `E'` is `E_`."""
    if not name.isascii():
        from unicodedata import normalize

        name = normalize("NFKC", name)  # as Python does to its source
    if not name.isidentifier():
        name = "".join(c if f"_{c}".isidentifier() else "_" for c in name)
        name = name if name.isidentifier() else f"_{name}"
    return f"{name}_" if iskeyword(name) else name


@lru_cache(maxsize=64)
def method_names(kinds: tuple[str, ...], token_kinds: int) -> tuple[str, ...]:
    """For each kind, the name of its method, or nothing. Signs have none, and a node's name wins."""
    nodes = ["" if kind == "$error" else python_name(kind) for kind in kinds[token_kinds:]]
    taken = set(nodes)
    tokens = [python_name(kind) if kind.isidentifier() else "" for kind in kinds[:token_kinds]]
    return (*("" if name in taken else name for name in tokens), *nodes)


@lru_cache(maxsize=1024)
def near_miss(name: str, names: Iterable[str], cutoff: float = 0.82) -> str | None:
    from difflib import get_close_matches

    folded = {each.lower(): each for each in names}
    close = get_close_matches(name.lower(), list(folded), n=1, cutoff=cutoff)
    return folded[close[0]] if close else None


def bind(
    kind: str, function: Any, labels: Sequence[str]
) -> tuple[Any, Sequence[str | None] | None]:
    """A function to call with positional arguments, and the field for each, None being the span.

    There are no fields in place of that list if the function takes all the node's children.
    """
    signature = _signature(function)
    if signature is None:
        return function, labels or None
    if not labels or (signature.any_positional and signature.positional in ((), ("span",))):
        return _over_children(function, signature)
    fields: dict[str, str | None] = {"span": None}
    fields |= {python_name(label): label for label in labels}
    positional, keyword = signature.positional, [n for n in signature.keyword if n in fields]
    if signature.any_positional or signature.required.intersection(positional) - fields.keys():
        chosen = _in_order(kind, signature, fields, labels)
    else:
        # Past a parameter that keeps its default, the others have to go by name.
        cut = next((i for i, name in enumerate(positional) if name not in fields), len(positional))
        keyword += [name for name in positional[cut:] if name in fields]
        chosen = [fields[name] for name in positional[:cut]]
        if signature.any_keyword:
            keyword += [
                n for n, label in fields.items() if label and n not in (*positional, *keyword)
            ]
    if not keyword:
        return function, chosen
    count = len(chosen)

    def call(*values: Any) -> Any:
        return function(*values[:count], **dict(zip(keyword, values[count:], strict=True)))

    return call, chosen + [fields[name] for name in keyword]


def _over_children(function: Any, signature: _Signature) -> tuple[Any, list[str | None] | None]:
    if "span" in signature.keyword:
        return lambda children, span: function(*children, span=span), [EVERY_CHILD, None]
    if "span" not in signature.positional:
        return function, None
    place = signature.positional.index("span")

    def call(children: list[Any], span: Any) -> Any:
        if len(children) < place:  # the parameters between keep their defaults
            return function(*children, span=span)
        return function(*children[:place], span, *children[place:])

    return call, [EVERY_CHILD, None]


def _in_order(
    kind: str, signature: _Signature, fields: dict[str, str | None], labels: Sequence[str]
) -> list[str | None]:
    own = [name for name in signature.positional if fields.get(name, "") is not None]
    in_place = all(
        fields.get(name, label) == label for name, label in zip(own, labels, strict=False)
    )
    if (
        not in_place
        or len(own) > len(labels)
        or len(own) < len(labels) * (not signature.any_positional)
    ):
        raise TypeError(
            f"the method {kind} takes ({', '.join(signature.positional)}), "
            f"but the fields of {kind} are: {', '.join(map(python_name, labels))}"
        )
    pending = iter(labels)
    return [next(pending) if name in own else None for name in signature.positional] + list(pending)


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
