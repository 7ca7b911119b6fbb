"""Bottom-up transformation of a tree or a typed AST of any depth."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any

import attrs

from treekit.binding import bind
from treekit.dispatch import check_methods, kind_of, known_names, names_for, names_of, note_place
from treekit.node_kernel import Node, store_of
from treekit.tree import Tree
from treekit.typed.base import Token, children_of, field_names
from treekit.typed.names import CHILDREN
from treekit.vocabulary import SKIPPED

_Bound = tuple[Any, Sequence[str | None] | None]


class Transformer:
    """Replaces each node by what the method named for its kind returns, children first.

    A method takes the node's fields by name or in order, and `span` if it asks for it. Where the
    kind has no labels, or the method has only `*children`, it takes all the children. A method for
    a kind of token takes its text. Helpers' names start with an underscore.

    Without a method, a tree's node becomes its only value, or else a list of them; a typed AST's
    node is rebuilt round its new fields. A transformer also serves as a parser's `actions=`.
    """

    def transform(self, root: Any) -> Any:
        """The value of a tree, a node or a typed AST.

        Raises:
            TypeError: A method's name matches no kind, or its parameters match no fields.
        """
        root = root.root if isinstance(root, Tree) else root
        check_methods(self._methods(), "", *known_names(root))
        return self._over_tree(root) if isinstance(root, Node) else self._over_ast(root)

    def __actions__(self, kinds: Sequence[str], token_kinds: int) -> list[Any]:
        """For lrkit: the function for each kind."""
        names = names_for(kinds, token_kinds)
        check_methods(self._methods(), "", names, complete=True)
        return self._functions(names, token_kinds)

    def _functions(self, names: list[tuple[str, ...]], token_kinds: int) -> list[Any]:
        # A keyword and a node may share a name, as `if` often does. The method is the node's.
        taken = set[str]().union(*names[token_kinds:])
        return [
            None if kind < token_kinds and taken.intersection(own) else self._function(own)
            for kind, own in enumerate(names)
        ]

    def _methods(self) -> list[str]:
        public = (name for name in dir(type(self)) if name[0] != "_" and name != "transform")
        return [name for name in public if callable(getattr(type(self), name))]

    def _function(self, names: Sequence[str]) -> Any:
        found = (getattr(self, name, None) for name in names if name != "transform")
        return next(filter(callable, found), None)

    def _over_tree(self, root: Node) -> Any:
        store = store_of(root)
        vocabulary, (kinds, fields, sizes, _, _) = store.vocabulary, store.columns
        first = vocabulary.token_kinds
        functions = self._functions(names_for(vocabulary.kinds, first), first)
        bound = [
            _bind(kind, function, [field[0] for field in declared])
            for kind, function, declared in zip(
                vocabulary.kinds, functions, vocabulary.schema, strict=True
            )
        ]
        owners: list[int] = []
        values: list[Any] = []
        for node in root.walk("post"):
            index, base = node.index, len(owners)
            function, labels = bound[kinds[index]]
            while base and owners[base - 1] > index - sizes[index]:
                base -= 1
            arguments = [node.text] if node.is_token else values[base:]
            if labels is not None:
                found: dict[str | None, list[Any]] = {}
                for owner, value in zip(owners[base:], arguments, strict=True):
                    found.setdefault(vocabulary.fields[fields[owner]], []).append(value)
                found[None] = [node.span]
                many = {field[0] for field in vocabulary.schema[kinds[index]] if field[1]}
                arguments = [
                    found.get(n, []) if n in many else found.get(n, [None])[0] for n in labels
                ]
            del owners[base:], values[base:]
            holds_errors = node.is_error and not node.is_token
            if not (holds_errors and fields[index] == SKIPPED and index != root.index):
                owners.append(index)
                if holds_errors or node.is_missing:
                    values.append(arguments if holds_errors else None)
                else:
                    values.append(_call(function, arguments, node))
        return values[0]

    def _over_ast(self, root: Any) -> Any:
        order, pending = [], [root]
        while pending:
            order.append(node := pending.pop())
            pending += children_of(node)
        bound: dict[tuple[type, str], _Bound] = {}
        done: dict[int, Any] = {}
        nodes = {name for node in order if not isinstance(node, Token) for name in (kind_of(node),)}

        def new(value: Any) -> Any:
            if isinstance(value, tuple | list):
                return [done.get(id(each), each) for each in value]
            return done.get(id(value), value)

        for node in reversed(order):
            names, key = field_names(node.__class__) or (), (node.__class__, kind_of(node))
            if key not in bound:
                shadowed = isinstance(node, Token) and node.kind in nodes
                own = None if shadowed else self._function(names_of(node))
                bound[key] = _bind(key[1], own, () if names == (CHILDREN,) else names)
            function, labels = bound[key]
            fields = {name: new(getattr(node, name)) for name in names}
            if function is None or (isinstance(node, Token) and not node):
                done[id(node)] = _rebuilt(node, fields)
            elif labels is None:
                arguments = [node] if isinstance(node, Token) else new(children_of(node))
                done[id(node)] = _call(function, arguments, node)
            else:
                span = getattr(node, "span", None)
                done[id(node)] = _call(function, [fields[n] if n else span for n in labels], node)
        return done[id(root)]


def _bind(kind: str, function: Any, labels: Sequence[str]) -> _Bound:
    return (None, labels or None) if function is None else bind(kind, function, labels)


def _call(function: Any, arguments: list[Any], node: Any) -> Any:
    if function is None:
        return arguments[0] if len(arguments) == 1 else arguments
    try:
        return function(*arguments)
    except Exception as error:
        note_place(error, node, f"the method for {kind_of(node)}")
        raise


def _rebuilt(node: Any, fields: dict[str, Any]) -> Any:
    """The node with new fields, or the node itself if none has changed."""
    changes = {}
    for name, value in fields.items():
        old = getattr(node, name)
        if isinstance(old, tuple | list):
            if any(one is not other for one, other in zip(old, value, strict=True)):
                changes[name] = type(old)(value)
        elif old is not value:
            changes[name] = value
    if not changes:
        return node
    return (attrs.evolve if attrs.has(type(node)) else dataclasses.replace)(node, **changes)
