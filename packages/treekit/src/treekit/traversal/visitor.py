"""Top-down visits of a tree or a typed AST. They use a stack of their own, so any depth will do."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar

from treekit.core.tree_kernel import Node, Tree
from treekit.traversal.dispatch import KindSpellings, Spellings, add_location_note
from treekit.typed.base import children_of, kind_of

_Method = Callable[[Any], object] | None


class Visitor:
    """Calls `enter_Kind(node)` before a node's children, and `leave_Kind(node)` after them.

    Define those that you need. An `enter` method that returns `self.SKIP` skips the node's children.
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
        spellings = KindSpellings(root)
        for prefix in ("enter_", "leave_"):
            methods = [name.removeprefix(prefix) for name in dir(self) if name.startswith(prefix)]
            spellings.check_methods(methods, prefix)
        _refuse_foreign_names(self)
        # The `enter` and `leave` methods of each kind that has been met so far.
        methods_by_kind: dict[tuple[Any, str], tuple[_Method, _Method]] = {}
        # `(node, None)` is a node to enter, and `(node, method)` is one to leave by that method.
        pending: list[tuple[Any, _Method]] = [(root, None)]
        while pending:
            node, leave = pending.pop()
            if leave is not None:
                _call(leave, node)
                continue
            is_tree_node = isinstance(node, Node)
            key = (node.is_token, node.kind) if is_tree_node else (node.__class__, kind_of(node))
            if key not in methods_by_kind:
                names = spellings.for_node(node)
                methods_by_kind[key] = (
                    _find_method(self, "enter", names),
                    _find_method(self, "leave", names),
                )
            enter, leave = methods_by_kind[key]
            if leave is not None:
                pending.append((node, leave))
            if enter is None or _call(enter, node) is not self.SKIP:
                children = node.children if is_tree_node else children_of(node)
                pending += [(child, None) for child in reversed(children)]


def _refuse_foreign_names(visitor: Visitor) -> None:
    """Other libraries call `visit_Kind` and `exit_Kind`. Here a visitor with only those would be idle."""
    own = [name for name in dir(visitor) if name.startswith(("enter", "leave"))]
    foreign = [name for name in dir(visitor) if name.startswith(("visit_", "exit_"))]
    if foreign and all(getattr(type(visitor), name, 0) is vars(Visitor).get(name) for name in own):
        verb, _, kind = foreign[0].partition("_")
        ours = "enter" if verb == "visit" else "leave"
        raise TypeError(f"the method {foreign[0]} is never called; name it {ours}_{kind}")


def _find_method(visitor: Visitor, verb: str, spellings: Spellings) -> _Method:
    """The method for one kind, or else the general `enter` or `leave`.

    It is None in place of the method of `Visitor` itself, which does nothing and needs no call.
    """
    specific_names = [f"{verb}_{spelling}" for spelling in spellings]
    for name in (*specific_names, verb):
        method: _Method = getattr(visitor, name, None)
        if method is not None and getattr(method, "__func__", None) is not getattr(Visitor, verb):
            return method
    return None


def _call(method: Callable[[Any], object], node: Any) -> object:
    try:
        return method(node)
    except Exception as error:
        add_location_note(error, node, getattr(method, "__name__", "a visitor"))
        raise
