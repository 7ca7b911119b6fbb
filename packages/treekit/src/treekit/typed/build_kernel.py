"""Makes the objects of a typed AST from a tree's columns.

The columns are in post-order, so one pass from left to right makes each node after its children.
Their objects wait on a stack until then, as the values of an LR parser do.

The cycle collector would scan the growing AST again and again, and that would take longer than to
make it. So each object that cannot be part of a cycle is hidden from the collector.

This module is compiled if possible, with the C types in build_kernel.pxd.
"""

from __future__ import annotations

from typing import Any

from treekit._copied import native
from treekit.core import primitives
from treekit.core.span_kernel import Span
from treekit.core.store_kernel import Store
from treekit.typed.base import MissingToken, Token
from treekit.typed.constructors import ALL_CHILDREN, ConstructorTable

_KIND_SLOT = vars(Token)["kind"]
_SPAN_SLOT = vars(Token)["span"]


class AstBuilder:
    """The state of one conversion from a tree to a typed AST.

    Attributes:
        store: The tree.
        document: The tree's text and name, for the spans.
        constructors, is_acyclic: See `ConstructorTable`.
        values: The objects of the nodes whose parents are not made yet. A token is not among them:
            its object is made only if a field holds it.
        children: The children of the current node, from right to left.
        first_value: Where the objects of those children start in `values`.
        current_node: The node that is being made, so that an exception can be given its place.
    """

    def __init__(self, store: Store, table: ConstructorTable) -> None:
        self.store = native.required(store)
        self.document = store.document
        self.constructors: tuple[Any, ...] = table[0]
        self.is_acyclic = table[1]
        self.values: list[Any] = []
        self.children = native.new_vector()
        self.first_value = 0
        self.current_node = 0

    def __dealloc__(self) -> None:
        native.free(self.children)

    def build(self, root: int) -> Any:
        """The typed AST of the subtree at `root`."""
        store = self.store
        store.check_node(root)
        if store.kinds[root] < store.token_kind_count:
            return self._token(root)
        values = self.values
        for node in range(root - store.sizes[root] + 1, root + 1):
            native.poll(node)
            if store.kinds[node] >= store.token_kind_count:
                self.current_node = node
                self._list_children(node)
                value = self._make(node)
                while len(values) > self.first_value:
                    native.poll(len(values))
                    values.pop()
                values.append(value)
        return values.pop()

    def _list_children(self, node: int) -> None:
        """Sets `children` and `first_value`."""
        store = self.store
        self.children.length = 0
        self.first_value = len(self.values)
        child = node - 1
        while child > node - store.sizes[node]:
            native.poll(self.children.length)
            native.push(self.children, child)
            if store.kinds[child] >= store.token_kind_count:
                self.first_value -= 1
            child -= store.sizes[child]

    def _make(self, node: int) -> Any:
        make, takes_span, sources, slots = self.constructors[self.store.kinds[node]]
        if slots is None:
            arguments = []
            for field, container in sources:
                arguments.append(self._argument(field, container))
            return make(*arguments, span=self._span(node)) if takes_span else make(*arguments)
        value = primitives.allocate(make)
        if self.is_acyclic:
            primitives.untrack(value)
        for number in range(len(sources)):
            field, container = sources[number]
            primitives.set_slot(slots[number], value, self._argument(field, container))
        if takes_span:
            primitives.set_slot(slots[len(sources)], value, self._span(node))
        return value

    def _argument(self, field: int, container: Any) -> Any:
        """The values of the children in one field, gathered in `container` (tuple or list).

        If `container` is None, it is the value of the last such child, or None if there is none.
        """
        store = self.store
        items: list[Any] | None = None if container is None else []
        value = None
        next_value = self.first_value
        for position in range(self.children.length - 1, -1, -1):
            native.poll(position)
            child = self.children.items[position]
            is_token = store.kinds[child] < store.token_kind_count
            if store.fields[child] == field or (
                field == ALL_CHILDREN and not store.is_skipped(child)
            ):
                value = self._token(child) if is_token else self.values[next_value]
                if items is not None:
                    items.append(value)
            if not is_token:
                next_value += 1
        if items is None:
            return value
        if container is not tuple:
            return items
        value = tuple(items)
        if self.is_acyclic and items:
            primitives.untrack(value)
        return value

    def _span(self, node: int) -> Span:
        span = Span.__new__(Span)  # This is quicker than a call of `Span`.
        primitives.untrack(span)
        span._document = self.document
        span.start = self.store.starts[node]
        span.end = self.store.ends[node]
        return span

    def _token(self, node: int) -> Any:
        store = self.store
        # A missing token is empty, and that is quicker to test than the set.
        is_missing = store.starts[node] == store.ends[node] and node in store.missing
        cls = MissingToken if is_missing else Token
        token = primitives.allocate_string(cls, store.text_of(node))
        primitives.untrack(token)
        primitives.set_slot(_KIND_SLOT, token, store.kind_names[store.kinds[node]])
        primitives.set_slot(_SPAN_SLOT, token, self._span(node))
        return token


native.seal(globals())
