"""Top-down visits, over a tree or a typed AST of any depth."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar

from treekit.core.tree_kernel import Node, Tree
from treekit.traversal.dispatch import Kinds, Spellings, note_place
from treekit.typed.base import children_of, kind_of

_Method = Callable[[Any], object] | None


class Visitor:
    """Calls `enter_Kind(node)` before a node's children, and `leave_Kind(node)` after them.

    Define those that you need. An `enter` method that returns `self.SKIP` passes over the children.
    """

    SKIP: ClassVar[object] = object()

    def enter(self, node: Any) -> object:
        """Called for a node or a token whose kind has no `enter_` method."""
        return None

    def leave(self, node: Any) -> object:
        """Called for a node or a token whose kind has no `leave_` method."""
        return None

    def visit(self, root: Any) -> None:
        """Visits a tree, a node or a typed AST.

        Raises:
            TypeError: A method's name matches no kind.
        """
        root = root.root if isinstance(root, Tree) else root
        kinds = Kinds(root)
        for prefix in ("enter_", "leave_"):
            methods = [name.removeprefix(prefix) for name in dir(self) if name.startswith(prefix)]
            kinds.check(methods, prefix)
        chosen: dict[tuple[Any, str], tuple[_Method, _Method]] = {}
        pending: list[tuple[Any, _Method]] = [(root, None)]  # with a method, a node to leave
        while pending:
            node, method = pending.pop()
            if method is not None:
                _call(method, node)
                continue
            is_node = isinstance(node, Node)
            key = (node.is_token, node.kind) if is_node else (node.__class__, kind_of(node))
            if key not in chosen:
                names = kinds.spellings(node)
                chosen[key] = _method(self, "enter", names), _method(self, "leave", names)
            enter, leave = chosen[key]
            if leave is not None:
                pending.append((node, leave))
            if enter is None or _call(enter, node) is not self.SKIP:
                children = node.children if is_node else children_of(node)
                pending += [(child, None) for child in reversed(children)]


def _method(visitor: Visitor, verb: str, names: Spellings) -> _Method:
    for name in (*(f"{verb}_{name}" for name in names), verb):
        method: _Method = getattr(visitor, name, None)
        if method is not None and getattr(method, "__func__", None) is not getattr(Visitor, verb):
            return method
    return None


def _call(method: Callable[[Any], object], node: Any) -> object:
    try:
        return method(node)
    except Exception as error:
        note_place(error, node, getattr(method, "__name__", "a visitor"))
        raise
