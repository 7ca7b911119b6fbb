"""What visitors and transformers need of either kind of tree: kinds, and methods to match them."""

from __future__ import annotations

import sys
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import Any

from treekit._copied.binding import near_miss, python_name
from treekit.core.schema import ERROR_KIND, Vocabulary, hint
from treekit.core.tree_kernel import Node, store_of
from treekit.typed.base import AstNode, Token, children_of, field_names, is_node, kind_of
from treekit.typed.names import class_names

Spellings = tuple[str, ...]  # what a method for one kind may be called


@lru_cache(maxsize=64)
def spell(kinds: tuple[str, ...], token_kinds: int) -> dict[tuple[str, bool], Spellings]:
    """By kind and whether it is a token: its own name, then that of its class.

    No name serves two kinds. Where a keyword and a node share one, as `if` often does, it is the
    node's. Signs have none.
    """
    classes = class_names(kinds, token_kinds) | {ERROR_KIND: "ErrorNode"}
    owners = {name: (kind, False) for kind, name in classes.items()}
    keys = [(kind, number < token_kinds) for number, kind in enumerate(kinds)]
    for kind, is_token in sorted(keys, key=lambda key: (key[1], python_name(key[0]) != key[0])):
        if kind.isidentifier() or not (is_token or kind == ERROR_KIND):
            owners.setdefault(python_name(kind), (kind, is_token))
    wanted = {key: dict.fromkeys([python_name(key[0]), classes.get(key[0], "")]) for key in keys}
    return {key: tuple(name for name in wanted[key] if owners.get(name) == key) for key in keys}


class Kinds:
    """The kinds that may occur under a root, which is a node of a tree or of a typed AST."""

    def __init__(self, root: Any) -> None:
        vocabulary: Vocabulary | None
        if isinstance(root, Node):
            vocabulary = store_of(root).vocabulary
        elif not is_node(root):
            raise TypeError(f"expected a tree, a node or a typed AST, not {type(root).__name__}")
        else:
            vocabulary = root.__vocabulary__ if isinstance(root, AstNode) else None
        self._root, self._complete = root, bool(vocabulary and vocabulary.complete)
        self._spelt = spell(vocabulary.kinds, vocabulary.token_kinds) if vocabulary else {}

    def spellings(self, node: Any) -> Spellings:
        if isinstance(node, Node):
            return self._spelt[node.kind, node.is_token]
        kind = kind_of(node)
        own = (python_name(kind),) if kind.isidentifier() else ()
        if isinstance(node, Token):
            return self._spelt.get((kind, True), own)
        return *self._spelt.get((kind, False), own), type(node).__name__

    def check(self, methods: Collection[str], prefix: str = "") -> None:
        known = list(self._spelt.values())
        if set(methods).difference(*known) and not isinstance(self._root, Node):
            known += self._met()
        check_methods(methods, prefix, known, self._complete)

    def _met(self) -> list[Spellings]:
        """Users' own classes belong to no grammar: these are found in the AST, or beside them."""
        found, pending = {}, [self._root]
        while pending:
            node = pending.pop()
            found[node.__class__, kind_of(node)] = node
            pending += children_of(node)
        modules = [sys.modules.get(name) for name in sorted({cls.__module__ for cls, _ in found})]
        beside = [
            (name,)
            for module in modules
            if module and not module.__name__.startswith("treekit.")
            for name, value in vars(module).items()
            if isinstance(value, type) and field_names(value) is not None
        ]
        return [*map(self.spellings, found.values()), *beside]


def check_methods(
    methods: Collection[str], prefix: str, known: Sequence[Spellings], complete: bool
) -> None:
    """Where not all kinds are known, only a likely slip is an error."""
    for stray in sorted(set(methods).difference(*known)):
        unserved = tuple(each[0] for each in known if each and set(each).isdisjoint(methods))
        if complete or near_miss(stray, unserved):
            advice = hint(stray, unserved) or hint(stray, tuple(n for each in known for n in each))
            advice = advice.replace("mean ", f"mean {prefix}")
            if not (advice or prefix):
                advice = "; a helper's name starts with an underscore"
            raise TypeError(f"the method {prefix}{stray} matches no kind of node{advice}")


def note_place(error: BaseException, node: Any, method: str) -> None:
    span = getattr(node, "span", None)
    error.add_note(f"{span}: in {method}" if span else f"in {method}")
