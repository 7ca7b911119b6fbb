"""What visitors and transformers need of either kind of tree: kinds, and methods to match them."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any

from treekit.binding import near_miss, python_name
from treekit.node_kernel import Node, store_of
from treekit.typed.base import AstNode, Token, children_of, field_names
from treekit.typed.names import camel_case
from treekit.vocabulary import hint


def kind_of(node: Any) -> str:
    if isinstance(node, Node | Token):
        return node.kind
    return getattr(node, "__kind__", "") or type(node).__name__


def spellings(kind: str, is_token: bool) -> tuple[str, ...]:
    """The names that a method may use for a kind: its own, or that of its class."""
    if kind == "$error":
        return () if is_token else ("ErrorNode",)
    if is_token:
        return (python_name(kind),) if kind.isidentifier() else ()
    return python_name(kind), camel_case(kind)


def names_of(node: Any) -> tuple[str, ...]:
    if isinstance(node, Node):
        return spellings(node.kind, node.is_token)
    if isinstance(node, Token):
        return spellings(node.kind, True)
    return type(node).__name__, *spellings(kind_of(node), False)


def names_for(kinds: Iterable[str], token_kinds: int) -> list[tuple[str, ...]]:
    return [spellings(kind, number < token_kinds) for number, kind in enumerate(kinds)]


def known_names(root: Any) -> tuple[list[tuple[str, ...]], bool]:
    """The names of every kind, and whether they are all that the grammar has."""
    if isinstance(root, Node):
        vocabulary = store_of(root).vocabulary
        return names_for(vocabulary.kinds, vocabulary.token_kinds), vocabulary.complete
    if isinstance(root, AstNode) and (ast := root.__ast__):
        classes = [(cls.__name__, *spellings(kind, False)) for kind, cls in ast._classes.items()]
        return classes + names_for(ast._vocabulary.kinds, ast._vocabulary.token_kinds), True
    if not isinstance(root, Token) and field_names(root.__class__) is None:
        raise TypeError(f"expected a tree, a node or a typed AST, not {type(root).__name__}")
    found, pending = {}, [root]
    while pending:
        node = pending.pop()
        found[node.__class__, kind_of(node)] = node
        pending += children_of(node)
    return list(map(names_of, found.values())), False


def check_methods(
    methods: Collection[str], prefix: str, names: list[tuple[str, ...]], complete: bool
) -> None:
    """Where not all kinds are known, only a likely slip is an error."""
    for stray in sorted(set(methods).difference(*names)):
        unserved = tuple(each[0] for each in names if each and set(each).isdisjoint(methods))
        if complete or near_miss(stray, unserved):
            advice = hint(stray, unserved or tuple(n for each in names for n in each))
            advice = advice.replace("mean ", f"mean {prefix}")
            if not (advice or prefix):
                advice = "; a helper's name starts with an underscore"
            raise TypeError(f"the method {prefix}{stray} matches no kind of node{advice}")


def note_place(error: BaseException, node: Any, method: str) -> None:
    span = getattr(node, "span", None)
    error.add_note(f"{span}: in {method}" if span else f"in {method}")
