"""What all nodes of a typed AST have in common. Nothing here recurses, so any depth will do."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator
from functools import cache
from typing import Any, ClassVar

import attrs

from treekit.span_kernel import Span

MAX_REPR_DEPTH = 50


class Token(str):
    """A token in a typed AST: its text, with a `kind` and a `span`. One that is missing is empty."""

    __slots__ = ("kind", "span")

    kind: str
    span: Span | None

    def __new__(cls, text: str, kind: str | None = None, span: Span | None = None) -> Token:
        token = super().__new__(cls, text)
        token.kind, token.span = text if kind is None else kind, span
        return token

    def __reduce__(self) -> tuple[Any, ...]:
        return Token, (str(self), self.kind, self.span)


@attrs.frozen(eq=False, repr=False, getstate_setstate=False, weakref_slot=False)
class AstNode:
    """The base of the classes that a grammar gives. Equality ignores `span`."""

    __kind__: ClassVar[str] = ""
    __ast__: ClassVar[Any] = None  # the `Ast` that it belongs to

    span: Span | None = attrs.field(default=None, kw_only=True)

    def walk(self) -> Iterator[Any]:
        """This node, and all nodes and tokens below it, in pre-order."""
        pending: list[Any] = [self]
        while pending:
            yield (node := pending.pop())
            pending += reversed(children_of(node))

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        return self is other or _outline(self) == _outline(other)

    def __hash__(self) -> int:
        return hash(tuple(_outline(self)))

    def __repr__(self) -> str:
        return _show(self, 0)

    def __copy__(self) -> AstNode:
        return self

    def __deepcopy__(self, _: object) -> AstNode:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        steps = []
        for value, count in _parts(self):
            if isinstance(value, AstNode):
                # A class made at run time has no name to be found by, but its Ast can be rebuilt.
                made = value.__ast__ and value.__ast__._made(type(value))
                value = (made or type(value), value.span)
            elif count is not None:
                value = None
            steps.append((value, count))
        return _restore, (steps,)


@attrs.frozen(eq=False, repr=False, getstate_setstate=False)
class ErrorNode(AstNode):
    """Stands where a rule has yacc's `error` token, and holds the tokens that it took."""

    __kind__: ClassVar[str] = "$error"

    children: tuple[Token, ...]


@cache
def field_names(cls: type) -> tuple[str, ...] | None:
    """The fields of an attrs class or a dataclass, without the span; None for any other class."""
    if attrs.has(cls):
        names = [field.name for field in attrs.fields(cls)]
    elif dataclasses.is_dataclass(cls):
        names = [field.name for field in dataclasses.fields(cls)]
    else:
        return None
    return tuple(name for name in names if name != "span")


def children_of(node: Any) -> list[Any]:
    """The nodes and tokens in a node's fields."""
    found: list[Any] = []
    for name in field_names(node.__class__) or ():
        value = getattr(node, name)
        found += value if isinstance(value, tuple | list) else [value]
    return [
        each for each in found if isinstance(each, Token) or field_names(each.__class__) is not None
    ]


def _parts(root: AstNode) -> Iterator[tuple[Any, int | None]]:
    """Each value, parents first and last parts first, with its count of parts if it has parts."""
    pending: list[Any] = [root]
    while pending:
        value = pending.pop()
        if isinstance(value, AstNode):
            parts: Any = [getattr(value, name) for name in field_names(type(value)) or ()]
        else:
            parts = value if isinstance(value, tuple | list) else None
        yield value, None if parts is None else len(parts)
        pending += parts or ()


def _outline(root: Any) -> list[Any]:
    return [
        value if count is None else (type(value) if isinstance(value, AstNode) else tuple, count)
        for value, count in _parts(root)
    ]


def _restore(steps: list[tuple[Any, int | None]]) -> Any:
    values: list[Any] = []
    for value, count in reversed(steps):
        if count is not None:
            parts = tuple(values[len(values) - count :])
            del values[len(values) - count :]
            if value is None:
                value = parts
            else:
                cls, span = value
                value = (cls[0][cls[1]] if isinstance(cls, tuple) else cls)(*parts, span=span)
        values.append(value)
    return values[0]


def _show(value: Any, depth: int) -> str:
    if isinstance(value, tuple):
        items = [_show(each, depth + 1) for each in value]
        return f"({', '.join(items)}{',' * (len(items) == 1)})"
    if not isinstance(value, AstNode):
        return repr(value)
    if depth >= MAX_REPR_DEPTH:
        return f"{type(value).__name__}(…)"
    fields = [f"{n}={_show(getattr(value, n), depth + 1)}" for n in field_names(type(value)) or ()]
    return f"{type(value).__name__}({', '.join(fields)})"
