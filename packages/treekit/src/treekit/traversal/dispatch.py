"""Matches the methods of a visitor or a transformer to kinds of node.

A method may be named for a kind (`if_stmt`) or for that kind's class in a typed AST (`IfStmt`).
These are the kind's *spellings*. A method that matches no kind would never be called, so it is
reported as an error.
"""

from __future__ import annotations

import sys
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import Any

from treekit._copied.binding import closest_name, python_name
from treekit.core.schema import ERROR_KIND, Schema, did_you_mean
from treekit.core.tree_kernel import Node, store_of
from treekit.typed.base import AstNode, Token, children_of, field_names, is_node, kind_of
from treekit.typed.names import class_names

# The names that a method for one kind may have. The first that a class defines is used.
Spellings = tuple[str, ...]

# `(kind, is_token)`. A kind alone is not a key, because a token and a node may have the same name.
_KindKey = tuple[str, bool]


@lru_cache(maxsize=64)
def spellings_by_kind(kinds: tuple[str, ...], token_kind_count: int) -> dict[_KindKey, Spellings]:
    """For each kind, in order: its name as an identifier, and then the name of its class.

    No name serves two kinds. If a keyword and a node share one, as `if` often does, the node gets
    it. A token such as `+` has no spelling.
    """
    classes = class_names(kinds, token_kind_count) | {ERROR_KIND: "ErrorNode"}
    keys = [(kind, number < token_kind_count) for number, kind in enumerate(kinds)]

    # Each name goes to the first kind that asks for it, and the names of classes are given first.
    owners = {name: (kind, False) for kind, name in classes.items()}
    for kind, is_token in sorted(keys, key=_naming_order):
        if kind.isidentifier() or not (is_token or kind == ERROR_KIND):
            owners.setdefault(python_name(kind), (kind, is_token))

    spellings = {}
    for kind, is_token in keys:
        names = dict.fromkeys([python_name(kind), classes.get(kind, "")])
        key = kind, is_token
        spellings[key] = tuple(name for name in names if owners.get(name) == key)
    return spellings


def spellings_in_order(kinds: tuple[str, ...], token_kind_count: int) -> list[Spellings]:
    """The spellings for each number of a kind. Through `%alias`, several tokens may have one name."""
    by_kind = spellings_by_kind(kinds, token_kind_count)
    return [by_kind[kind, number < token_kind_count] for number, kind in enumerate(kinds)]


def _naming_order(key: _KindKey) -> tuple[bool, bool]:
    """Nodes come before tokens. Among each, a kind whose name needs no change comes first."""
    kind, is_token = key
    return is_token, python_name(kind) != kind


class KindSpellings:
    """The spellings of the kinds that may occur under a root: a node of a tree or of a typed AST."""

    def __init__(self, root: Any) -> None:
        schema: Schema | None
        if isinstance(root, Node):
            schema = store_of(root).schema
        elif not is_node(root):
            raise TypeError(
                f"root must be a tree, a node or a typed AST, not {type(root).__name__}"
            )
        else:
            schema = root.__tree_schema__ if isinstance(root, AstNode) else None
        self._root = root
        self._complete = schema is not None and schema.complete
        self._by_kind = spellings_by_kind(schema.kinds, schema.token_kind_count) if schema else {}

    def for_node(self, node: Any) -> Spellings:
        """The names that the method for this node may have."""
        if isinstance(node, Node):
            return self._by_kind[node.kind, node.is_token]
        # A typed AST may hold kinds and classes that no schema knows.
        kind = kind_of(node)
        fallback = (python_name(kind),) if kind.isidentifier() else ()
        if isinstance(node, Token):
            return self._by_kind.get((kind, True), fallback)
        return *self._by_kind.get((kind, False), fallback), type(node).__name__

    def check_methods(self, methods: Collection[str], prefix: str = "") -> None:
        """Refuses a method that matches no kind. See `check_method_names`."""
        known = list(self._by_kind.values())
        if set(methods).difference(*known) and not isinstance(self._root, Node):
            known += self._spellings_of_user_classes()
        check_method_names(methods, prefix, known, self._complete)

    def _spellings_of_user_classes(self) -> list[Spellings]:
        """A user's classes belong to no grammar, so this looks for them.

        It takes the kinds that occur in the AST, and the other attrs classes and dataclasses in the
        modules that define their classes.
        """
        examples = {}
        pending = [self._root]
        while pending:
            node = pending.pop()
            examples[node.__class__, kind_of(node)] = node
            pending += children_of(node)
        spellings = [self.for_node(node) for node in examples.values()]
        for module_name in sorted({cls.__module__ for cls, _ in examples}):
            module = sys.modules.get(module_name)
            if module and not module.__name__.startswith("treekit."):
                spellings += [
                    (name,)
                    for name, value in vars(module).items()
                    if isinstance(value, type) and field_names(value) is not None
                ]
        return spellings


def check_method_names(
    methods: Collection[str], prefix: str, known: Sequence[Spellings], complete: bool
) -> None:
    """Raises TypeError for a method that matches no kind.

    Args:
        methods: The names of the methods, without their prefix.
        prefix: `enter_` or `leave_` for a visitor, and nothing for a transformer.
        known: The spellings of each kind.
        complete: Whether those are all the kinds. If not, only a likely misspelling is an error.
    """
    for method in sorted(set(methods).difference(*known)):
        # The user most likely meant a kind that has no method yet.
        unhandled = tuple(names[0] for names in known if names and set(names).isdisjoint(methods))
        if complete or closest_name(method, unhandled):
            advice = did_you_mean(method, unhandled, prefix)
            if not advice:
                all_names = tuple(name for names in known for name in names)
                advice = did_you_mean(method, all_names, prefix)
            if not advice and not prefix:
                advice = "; a helper's name starts with an underscore"
            raise TypeError(f"the method {prefix}{method} matches no kind of node{advice}")


def add_location_note(error: BaseException, node: Any, method: str) -> None:
    """Notes on an exception from a user's method which node that method was called for."""
    span = getattr(node, "span", None)
    error.add_note(f"{span}: in {method}" if span else f"in {method}")
