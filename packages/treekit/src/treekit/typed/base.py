"""The base classes of a typed AST, and the classes that are made from them at run time.

The methods that attrs would write for `==`, `hash`, copying and pickling recurse, so they fail on
a deep tree. `AstNode` does these on a flat form of the tree, which a loop can make and read. Each
entry is a node or a sequence with its count of parts, or else a leaf. Parents come first, and the
parts follow from right to left. For `Call("f", ("x", "y"))` the entries are:

    Call with 2 parts, tuple with 2 parts, "y", "x", "f"

Only `repr` recurses, and it stops at MAX_REPR_DEPTH.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Iterator
from copy import deepcopy
from functools import cache
from itertools import chain
from operator import eq
from typing import Any, ClassVar

import attrs

from treekit._copied import arguments
from treekit.core import gc_pause
from treekit.core.schema import Schema
from treekit.core.span_kernel import Span
from treekit.core.tree_kernel import Tree
from treekit.typed.names import AstNames

MAX_REPR_DEPTH = 50

# An entry of the flat form is `(head, span, part_count)`:
#
#     a node               (its class, its span, the count of its fields)
#     a tuple or a list    (its class, None, its length)
#     anything else        (the value, None, None)
#
# It is a plain tuple because `==`, `hash` and pickling make one for every value in the tree.
_FlatEntry = tuple[Any, Span | None, int | None]


class Token(str):
    """A token in a typed AST: its text, with a `kind` and a `span`."""

    __slots__ = ("kind", "span")

    kind: str
    span: Span | None
    is_missing: ClassVar[bool] = False

    def __new__(cls, text: str, kind: str | None = None, span: Span | None = None) -> Token:
        text = arguments.text(text, "text")
        if span is not None and not hasattr(
            type(span), "line"
        ):  # An action's `lrkit.Span` will do too.
            raise arguments.wrong_type(span, "span", "a Span")
        token = super().__new__(cls, text)
        token.kind = text if kind is None else arguments.text(kind, "kind")
        token.span = span
        return token

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.kind, self.span)

    def __deepcopy__(self, _: object) -> Token:
        return self


class MissingToken(Token):
    """A token that error recovery inserted. Its text is empty."""

    __slots__ = ()

    is_missing = True


@attrs.frozen(eq=False, repr=False, getstate_setstate=False, weakref_slot=False)
class AstNode:
    """The base class of the nodes of a typed AST. Equality ignores `span`."""

    # The kind that the class stands for. If this is empty, the name of the class is the kind.
    __kind__: ClassVar[str] = ""
    # The schema of the grammar that the class belongs to, if that is known.
    __tree_schema__: ClassVar[Schema | None] = None

    span: Span | None = attrs.field(default=None, kw_only=True)

    def walk(self) -> Iterator[Any]:
        """This node, and all nodes and tokens below it, in pre-order."""
        pending: list[Any] = [self]
        while pending:
            node = pending.pop()
            yield node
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
        return self is other or all(map(eq, _comparison_keys(self), _comparison_keys(other)))

    def __hash__(self) -> int:
        return hash(tuple(chain.from_iterable(_comparison_keys(self))))

    def __repr__(self) -> str:
        return _repr_at_depth(self, 0)

    def __copy__(self) -> AstNode:
        return self

    @gc_pause.paused()
    def __deepcopy__(self, memo: dict[int, Any]) -> Any:
        entries = [
            (deepcopy(head, memo) if part_count is None else head, span, part_count)
            for head, span, part_count in _flatten(self)
        ]
        return _unflatten(entries)

    @gc_pause.paused()
    def __reduce__(self) -> tuple[Any, ...]:
        entries = list(_flatten(self))
        classes = {head for head, _, part_count in entries if part_count is not None}
        proxies = {cls: _ClassProxy(cls) for cls in classes if "__made_at_run_time__" in vars(cls)}
        entries = [
            (head if part_count is None else proxies.get(head, head), span, part_count)
            for head, span, part_count in entries
        ]
        return _unflatten, (entries,)


@attrs.frozen(eq=False, repr=False, getstate_setstate=False)
class ErrorNode(AstNode):
    """Stands where a rule has yacc's `error` token, and holds the tokens that it took."""

    __kind__: ClassVar[str] = "$error"

    children: tuple[Token, ...]


@cache
def field_names(cls: type) -> tuple[str, ...] | None:
    """The fields of an attrs class or a dataclass, without `span`. For any other class, None."""
    if attrs.has(cls):
        names = [field.name for field in attrs.fields(cls)]
    elif dataclasses.is_dataclass(cls):
        names = [field.name for field in dataclasses.fields(cls)]
    else:
        return None
    return tuple(name for name in names if name != "span")


def is_node(value: Any) -> bool:
    """Whether it is a token or a node. An object of any attrs class or dataclass counts as a node."""
    return isinstance(value, Token) or field_names(value.__class__) is not None


def kind_of(node: Any) -> str:
    """The kind of a token or a node of a typed AST."""
    if isinstance(node, Token):
        return node.kind
    return getattr(node, "__kind__", "") or type(node).__name__


def children_of(node: Any) -> list[Any]:
    """The nodes and tokens in a node's fields."""
    children: list[Any] = []
    for name in field_names(node.__class__) or ():
        value = getattr(node, name)
        if isinstance(value, tuple | list):
            children += filter(is_node, value)
        elif is_node(value):
            children.append(value)
    return children


def _flatten(root: AstNode) -> Iterator[_FlatEntry]:
    """The flat form of a typed AST: parents first, and their parts from right to left."""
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


def _comparison_keys(root: AstNode) -> Iterator[tuple[Any, int | None]]:
    """The flat form as `==` and `hash` see it: without spans, and with lists as tuples."""
    for head, _, part_count in _flatten(root):
        yield tuple if head is list else head, part_count


@gc_pause.paused()
def _unflatten(entries: list[_FlatEntry]) -> Any:
    """The inverse of `_flatten`. Read backwards, the entries are in post-order."""
    stack: list[Any] = []
    for head, span, part_count in reversed(entries):
        if part_count is None:
            stack.append(head)
            continue
        first = len(stack) - part_count
        parts = stack[first:]
        stack[first:] = [head(parts) if head in (tuple, list) else _restore_node(head, span, parts)]
    return stack[0]


def _restore_node(cls: type, span: Span | None, parts: Iterable[Any]) -> Any:
    """Makes a node without `__init__`, whose converters must not run on the values a second time."""
    node: Any = object.__new__(cls)
    for name, value in zip(("span", *(field_names(cls) or ())), (span, *parts), strict=True):
        object.__setattr__(node, name, value)
    return node


# These stop attrs from writing its recursive methods, so a class inherits those of AstNode.
_INHERIT_METHODS: dict[str, Any] = {"eq": False, "repr": False, "getstate_setstate": False}


@cache
def runtime_classes(schema: Schema) -> dict[str, type]:
    """A class for each kind of node.

    Equal schemas always get the same classes, so that their nodes compare equal and unpickle.
    """
    names = AstNames(schema)
    return {
        kind: attrs.make_class(
            name,
            names.attributes[kind],
            bases=(AstNode,),
            class_body={"__kind__": kind, "__tree_schema__": schema, "__made_at_run_time__": True},
            frozen=True,
            slots=True,
            **_INHERIT_METHODS,
        )
        for kind, name in names.classes.items()
    }


def _runtime_class(schema: Schema, kind: str) -> type:
    return runtime_classes(schema)[kind]


class _ClassProxy:
    """Stands in a pickle for a class made at run time, which pickle cannot find by its name."""

    def __init__(self, cls: type[AstNode]) -> None:
        self.cls = cls

    def __reduce__(self) -> tuple[Any, ...]:
        return _runtime_class, (self.cls.__tree_schema__, self.cls.__kind__)


def _repr_at_depth(value: Any, depth: int) -> str:
    if not isinstance(value, AstNode | tuple | list):
        return repr(value)
    cls: type = type(value)
    if depth >= MAX_REPR_DEPTH:
        return f"{cls.__name__}(…)"
    if isinstance(value, AstNode):
        fields = ", ".join(
            f"{name}={_repr_at_depth(getattr(value, name), depth + 1)}"
            for name in field_names(cls) or ()
        )
        return f"{cls.__name__}({fields})"
    items = ", ".join(_repr_at_depth(item, depth + 1) for item in value)
    if isinstance(value, list):
        return f"[{items}]"
    return f"({items},)" if len(value) == 1 else f"({items})"
