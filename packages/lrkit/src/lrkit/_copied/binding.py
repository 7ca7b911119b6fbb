"""How a user's function receives a node: the convention that actions and transformers share.

For a kind with the labels `left`, `op` and `right`, a function may have any of these forms:

    def Binary(right, left)        by name: it gets the fields that it names
    def Binary(a, b, c)            in order: it gets all the fields
    def Binary(*children)          it gets all the children, with or without labels
    def Binary(left, span)         in each form, a parameter `span` gets the node's span

`bind` reads the signature once, so that each call needs only a list of positional arguments.

lrkit and treekit may not import one another, so each holds an identical copy of this module.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from keyword import iskeyword
from types import FunctionType, MethodType
from typing import Any, NamedTuple

EVERY_CHILD = "*"

# `(function, sources)`: a function to call with positional arguments, and the source of each.
# A source is one of these:
#
#     a label        that field
#     None           the node's span
#     EVERY_CHILD    the list of all its children; for a token, a list that holds its text
#
# If `sources` itself is None, each child is an argument.
Binding = tuple[Any, Sequence[str | None] | None]


class _Signature(NamedTuple):
    """The parameters of a function, by name."""

    positional: tuple[str, ...]  # Those that can be passed by position, without `self`.
    keyword_only: tuple[str, ...]
    required: frozenset[str]  # Those that have no default.
    has_var_positional: bool  # Whether it has `*args`.
    has_var_keyword: bool  # Whether it has `**kwargs`.


def python_name(name: str) -> str:
    """The identifier that stands for a kind or a label: `if` is `if_`, and `E'` is `E_`."""
    if not name.isascii():
        from unicodedata import normalize

        name = normalize("NFKC", name)  # Python does the same to the names in its source.
    if not name.isidentifier():
        name = "".join(c if f"_{c}".isidentifier() else "_" for c in name)
        name = name if name.isidentifier() else f"_{name}"
    return f"{name}_" if iskeyword(name) else name


@lru_cache(maxsize=64)
def method_names(kinds: tuple[str, ...], token_kinds: int) -> tuple[str, ...]:
    """For each kind, the name of its method, or "" if it has none.

    The first `token_kinds` kinds are tokens. A token such as `+` has no method. If a token and a
    node would have the same name, the node gets it.
    """
    nodes = ["" if kind == "$error" else python_name(kind) for kind in kinds[token_kinds:]]
    taken = set(nodes)
    tokens = [python_name(kind) if kind.isidentifier() else "" for kind in kinds[:token_kinds]]
    tokens = ["" if name in taken else name for name in tokens]
    return (*tokens, *nodes)


@lru_cache(maxsize=1024)
def closest_name(name: str, names: Iterable[str], cutoff: float = 0.82) -> str | None:
    """The one of `names` that is most like `name`, whatever their case, or None if none is close.

    `cutoff` is the least similarity that counts, from 0 to 1. `names` must be hashable.
    """
    from difflib import get_close_matches

    by_lower_case = {known.lower(): known for known in names}
    closest = get_close_matches(name.lower(), list(by_lower_case), n=1, cutoff=cutoff)
    return by_lower_case[closest[0]] if closest else None


def bind(kind: str, function: Any, labels: Sequence[str]) -> Binding:
    """Decides how to call a user's function for the nodes of a kind with these labels.

    Raises:
        TypeError: The function's parameters fit the fields neither by name nor in order.
    """
    adapter, sources = plan_call(kind, function, labels)
    return (function if adapter is None else partial(adapter, function)), sources


def plan_call(kind: str, function: Any, labels: Sequence[str]) -> Binding:
    """Like `bind`, but the result serves for any function with the same parameters.

    In place of the function it gives an *adapter*, which takes the function and then the arguments;
    or None if the function can take them as they are.
    """
    signature = _signature(function)
    if signature is None:
        return None, labels or None
    if not labels or (signature.has_var_positional and signature.positional in ((), ("span",))):
        return _plan_children(signature)

    # The source that each parameter name would ask for. A label `span` hides the node's span.
    source_of: dict[str, str | None] = {"span": None}
    source_of |= {python_name(label): label for label in labels}
    positional = signature.positional
    keywords = [name for name in signature.keyword_only if name in source_of]
    requires_other_names = signature.required.intersection(positional) - source_of.keys()
    if signature.has_var_positional or requires_other_names:
        sources = _sources_in_order(kind, signature, source_of, labels)
    else:
        sources = []
        for name in positional:
            if name not in source_of:
                break
            sources.append(source_of[name])
        _warn_of_misspelt_labels(kind, signature, source_of)
        # After a parameter that keeps its default, the others have to be passed by keyword.
        keywords += [name for name in positional[len(sources) :] if name in source_of]
        if signature.has_var_keyword:
            passed = {*positional, *keywords}
            keywords += [name for name, label in source_of.items() if label and name not in passed]
    if not keywords:
        return None, sources
    count = len(sources)

    def call(function: Any, *values: Any) -> Any:
        return function(*values[:count], **dict(zip(keywords, values[count:], strict=True)))

    return call, sources + [source_of[name] for name in keywords]


def _warn_of_misspelt_labels(
    kind: str, signature: _Signature, source_of: dict[str, str | None]
) -> None:
    """A parameter with a default need not be a label, so a misspelt one would just keep its default."""
    parameters = (*signature.positional, *signature.keyword_only)
    unused = tuple(name for name, label in source_of.items() if label and name not in parameters)
    for name in parameters:
        if name not in source_of and (label := closest_name(name, unused, 0.8)):
            message = f"the parameter {name} of {kind} matches no field; did you mean {label}?"
            warnings.warn(message, stacklevel=2)


def _plan_children(signature: _Signature) -> Binding:
    """For a function that takes all the children or none, and perhaps the span."""
    if not (signature.positional or signature.keyword_only or signature.has_var_positional):
        return lambda function, children, span: function(), [EVERY_CHILD, None]
    if "span" in signature.keyword_only:
        return lambda function, children, span: function(*children, span=span), [EVERY_CHILD, None]
    if "span" not in signature.positional:
        return None, None
    span_position = signature.positional.index("span")

    def call(function: Any, children: list[Any], span: Any) -> Any:
        if len(children) < span_position:  # The parameters in between keep their defaults.
            return function(*children, span=span)
        return function(*children[:span_position], span, *children[span_position:])

    return call, [EVERY_CHILD, None]


def _sources_in_order(
    kind: str, signature: _Signature, source_of: dict[str, str | None], labels: Sequence[str]
) -> list[str | None]:
    """The sources for a function that takes all the fields in order, and perhaps the span."""
    wants_span = source_of["span"] is None
    field_parameters = [name for name in signature.positional if name != "span" or not wants_span]
    # A parameter that is named for one field must not get another.
    is_misplaced = any(
        name in source_of and source_of[name] != label
        for name, label in zip(field_parameters, labels, strict=False)
    )
    too_many = len(field_parameters) > len(labels)
    too_few = len(field_parameters) < len(labels) and not signature.has_var_positional
    if is_misplaced or too_many or too_few:
        raise TypeError(
            f"the method {kind} takes ({', '.join(signature.positional)}), "
            f"but the fields of {kind} are: {', '.join(map(python_name, labels))}"
        )
    sources: list[str | None] = list(labels)
    if wants_span and "span" in signature.positional:
        sources.insert(signature.positional.index("span"), None)
    return sources


def _signature(function: Any) -> _Signature | None:
    """The parameters of any callable, or None if they cannot be known.

    A method is cached by its function, so that the cache keeps no user's object alive. Other
    callable objects are not cached, as they may not be hashable.
    """
    if isinstance(function, MethodType) and isinstance(function.__func__, FunctionType):
        return _read_signature_cached(function.__func__, 1)
    if isinstance(function, FunctionType | type):
        return _read_signature_cached(function, 0)
    return _read_signature(function, 0)


def _read_signature(function: Any, bound_count: int) -> _Signature | None:
    """`bound_count` is the count of leading parameters to leave out: 1 for `self`, or 0."""
    import inspect

    # Built-ins such as `float` and `operator.add` say nothing useful about their parameters.
    if getattr(function, "__module__", None) in ("builtins", "_operator", "math"):
        return None
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return None
    positional = tuple(p.name for p in parameters if p.kind <= p.POSITIONAL_OR_KEYWORD)
    return _Signature(
        positional=positional[bound_count:],
        keyword_only=tuple(p.name for p in parameters if p.kind == p.KEYWORD_ONLY),
        required=frozenset(p.name for p in parameters if p.default is p.empty),
        has_var_positional=any(p.kind == p.VAR_POSITIONAL for p in parameters),
        has_var_keyword=any(p.kind == p.VAR_KEYWORD for p in parameters),
    )


_read_signature_cached = lru_cache(maxsize=2048)(_read_signature)
