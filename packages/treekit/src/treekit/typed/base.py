"""What all nodes of a typed AST have in common. Nothing here recurses, so any depth will do."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Iterator
from copy import deepcopy
from functools import cache
from itertools import chain
from operator import eq
from typing import Any, ClassVar

import attrs

from treekit.core import gc_pause
from treekit.core.schema import Vocabulary
from treekit.core.span_kernel import Span
from treekit.core.tree_kernel import Tree
from treekit.typed.names import Names

MAX_REPR_DEPTH = 50

# The type of a node or a list, its span and its count of parts; or a plain value and None twice.
_Step = tuple[Any, Span | None, int | None]


class Token(str):
    """A token in a typed AST: its text, with a `kind` and a `span`."""

    __slots__ = ("kind", "span")

    kind: str
    span: Span | None
    is_missing: ClassVar[bool] = False

    def __new__(cls, text: str, kind: str | None = None, span: Span | None = None) -> Token:
        token = super().__new__(cls, text)
        token.kind, token.span = text if kind is None else kind, span
        return token

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.kind, self.span)

    def __deepcopy__(self, _: object) -> Token:
        return self


class MissingToken(Token):
    """One that error recovery inserted. Its text is empty."""

    __slots__ = ()

    is_missing = True


@attrs.frozen(eq=False, repr=False, getstate_setstate=False, weakref_slot=False)
class AstNode:
    """The base of the classes that a grammar gives. Equality ignores `span`."""

    __kind__: ClassVar[str] = ""
    __vocabulary__: ClassVar[Vocabulary | None] = None  # of the grammar that it belongs to

    span: Span | None = attrs.field(default=None, kw_only=True)

    def walk(self) -> Iterator[Any]:
        """This node, and all nodes and tokens below it, in pre-order."""
        pending: list[Any] = [self]
        while pending:
            yield (node := pending.pop())
            pending += reversed(children_of(node))

    def render(
        self, format: str = "text", *, depth: int | None = None, colour: bool = False
    ) -> str:
        """The node and its fields in a format. See `Node.render`."""
        return Tree.from_data(self).render(format, depth=depth, colour=colour)

    def _repr_html_(self) -> str:
        return Tree.from_data(self)._repr_html_()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, AstNode) or type(other) is not type(self):
            return NotImplemented
        return self is other or all(map(eq, _outline(self), _outline(other)))

    def __hash__(self) -> int:
        return hash(tuple(chain.from_iterable(_outline(self))))

    def __repr__(self) -> str:
        return _show(self, 0)

    def __copy__(self) -> AstNode:
        return self

    @gc_pause.paused()
    def __deepcopy__(self, memo: dict[int, Any]) -> Any:
        steps = _steps(self)
        return _assemble([(deepcopy(h, memo) if n is None else h, span, n) for h, span, n in steps])

    @gc_pause.paused()
    def __reduce__(self) -> tuple[Any, ...]:
        steps = list(_steps(self))
        types = {head for head, _, count in steps if count is not None}
        made = {cls: _Made(cls) for cls in types if "__made__" in vars(cls)}
        steps = [(head if n is None else made.get(head, head), span, n) for head, span, n in steps]
        return _assemble, (steps,)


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


def is_node(value: Any) -> bool:
    """Whether it is a token or a node, be that of a user's own class."""
    return isinstance(value, Token) or field_names(value.__class__) is not None


def kind_of(node: Any) -> str:
    if isinstance(node, Token):
        return node.kind
    return getattr(node, "__kind__", "") or type(node).__name__


def children_of(node: Any) -> list[Any]:
    """The nodes and tokens in a node's fields."""
    found: list[Any] = []
    for name in field_names(node.__class__) or ():
        value = getattr(node, name)
        if isinstance(value, tuple | list):
            found += filter(is_node, value)
        elif is_node(value):
            found.append(value)
    return found


def _steps(root: AstNode) -> Iterator[_Step]:
    """Parents first, and last parts first."""
    pending: list[Any] = [root]
    while pending:
        value = pending.pop()
        cls = value.__class__
        if isinstance(value, AstNode):
            names = field_names(cls) or ()
            pending += [getattr(value, name) for name in names]
            yield cls, value.span, len(names)
        elif cls is tuple or cls is list:
            pending += value
            yield cls, None, len(value)
        else:
            yield value, None, None


def _outline(root: AstNode) -> Iterator[tuple[Any, int | None]]:
    return ((tuple if head is list else head, count) for head, _, count in _steps(root))


@gc_pause.paused()
def _assemble(steps: list[_Step]) -> Any:
    values: list[Any] = []
    for head, span, count in reversed(steps):
        if count is None:
            values.append(head)
            continue
        base = len(values) - count
        parts = values[base:]
        values[base:] = [head(parts) if head in (tuple, list) else _filled(head, span, parts)]
    return values[0]


def _filled(cls: type, span: Span | None, parts: Iterable[Any]) -> Any:
    """Not through `__init__`, whose converters have had their turn."""
    node: Any = object.__new__(cls)
    for name, value in zip(("span", *(field_names(cls) or ())), (span, *parts), strict=True):
        object.__setattr__(node, name, value)
    return node


# What attrs would write for these recurses, so the classes inherit them from AstNode.
_OPTIONS: dict[str, Any] = {"eq": False, "repr": False, "getstate_setstate": False}


@cache
def made_classes(vocabulary: Vocabulary) -> dict[str, type]:
    """One grammar always has the same classes, so that its nodes compare equal and unpickle."""
    names = Names(vocabulary)
    return {
        kind: attrs.make_class(
            name,
            names.attributes[kind],
            bases=(AstNode,),
            class_body={"__kind__": kind, "__vocabulary__": vocabulary, "__made__": True},
            frozen=True,
            slots=True,
            **_OPTIONS,
        )
        for kind, name in names.classes.items()
    }


def made_class(vocabulary: Vocabulary, kind: str) -> type:
    return made_classes(vocabulary)[kind]


class _Made:
    """Pickles in place of a class made at run time, which has no name to be found by."""

    def __init__(self, cls: type[AstNode]) -> None:
        self.cls = cls

    def __reduce__(self) -> tuple[Any, ...]:
        return made_class, (self.cls.__vocabulary__, self.cls.__kind__)


def _show(value: Any, depth: int) -> str:
    if not isinstance(value, AstNode | tuple | list):
        return repr(value)
    name = type(value).__name__
    if depth >= MAX_REPR_DEPTH:
        return f"{name}(…)"
    if isinstance(value, AstNode):
        cls: type = type(value)
        names = field_names(cls) or ()
        return f"{name}({', '.join(f'{n}={_show(getattr(value, n), depth + 1)}' for n in names)})"
    items = ", ".join(_show(each, depth + 1) for each in value)
    return f"[{items}]" if isinstance(value, list) else f"({items}{',' * (len(value) == 1)})"
