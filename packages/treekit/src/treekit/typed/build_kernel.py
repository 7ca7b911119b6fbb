"""Makes the objects of a typed AST from a tree's columns.

The columns are in post-order, so one pass from left to right makes each node after its children.
This module is compiled if possible, with the C types in build_kernel.pxd.
"""

from __future__ import annotations

from typing import Any

from treekit.core.span_kernel import Span
from treekit.core.store_kernel import Store
from treekit.typed.base import MissingToken, Token
from treekit.typed.constructors import ALL_CHILDREN, Constructor

_new_string = str.__new__  # This makes a `Token` without the cost of calling `Token.__new__`.


class AstBuilder:
    """The state of one conversion from a tree to a typed AST.

    Attributes:
        store: The tree.
        constructors: For each kind of node, how to make its object. For a kind of token, None.
        first_node: The first node of the subtree that is being converted.
        values: The object made for node `n` is at `n - first_node`. A token's entry stays None:
            its object is made only if a field holds it.
        current_node: The node that is being made, so that an exception can be given its place.
    """

    def __init__(self, store: Store, constructors: list[Constructor | None]) -> None:
        self.store = store
        # A plain tuple unpacks faster than a NamedTuple.
        self.constructors: list[Any] = [
            None if constructor is None else tuple(constructor) for constructor in constructors
        ]
        self.first_node = 0
        self.values: list[Any] = []
        self.current_node = 0

    def build(self, root: int) -> Any:
        """The typed AST of the subtree at `root`."""
        store = self.store
        self.first_node = root - store.sizes[root] + 1
        self.values = [None] * (root - self.first_node + 1)
        for node in range(self.first_node, root + 1):
            if store.kinds[node] >= store.token_kind_count:
                self.current_node = node
                make, takes_span, sources = self.constructors[store.kinds[node]]
                arguments = []
                for field, container in sources:
                    arguments.append(self._argument(node, field, container))
                if takes_span:
                    self.values[node - self.first_node] = make(*arguments, span=self._span(node))
                else:
                    self.values[node - self.first_node] = make(*arguments)
        return self._value(root)

    def _argument(self, node: int, field: int, container: Any) -> Any:
        """The values of a node's children in one field, gathered in `container` (tuple or list).

        If `container` is None, it is the value of the one such child, or None if there is none.
        """
        store = self.store
        items: list[Any] | None = None if container is None else []
        child = node - 1
        while child > node - store.sizes[node]:
            if store.fields[child] == field or (
                field == ALL_CHILDREN and not store.is_skipped(child)
            ):
                if items is None:
                    return self._value(child)
                items.append(self._value(child))
            child -= store.sizes[child]
        if items is None:
            return None
        items.reverse()
        return container(items)

    def _span(self, node: int) -> Span:
        span = Span.__new__(Span)  # This is quicker than a call of `Span`.
        span._document = self.store.document
        span.start = self.store.starts[node]
        span.end = self.store.ends[node]
        return span

    def _value(self, node: int) -> Any:
        """The object that was made for a node, or a new `Token` for a token."""
        store = self.store
        if store.kinds[node] >= store.token_kind_count:
            return self.values[node - self.first_node]
        # A missing token is empty, and that is quicker to test than the set.
        is_missing = store.starts[node] == store.ends[node] and node in store.missing
        token = _new_string(MissingToken if is_missing else Token, store.text_of(node))
        token.kind = store.kind_names[store.kinds[node]]
        token.span = self._span(node)
        return token
