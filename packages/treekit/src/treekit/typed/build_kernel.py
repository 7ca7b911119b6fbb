"""Makes the objects of a typed AST from a tree's columns, bottom-up. Compiled if possible."""

from __future__ import annotations

from typing import Any

from treekit.core import schema
from treekit.core.span_kernel import Span
from treekit.core.store_kernel import Store
from treekit.typed.base import MissingToken, Token

SKIPPED = schema.SKIPPED
ALL_CHILDREN = -1  # in place of a field
ALL = ALL_CHILDREN  # compiled, this one is a C integer and cannot be imported

_new_string = str.__new__


class Builder:
    """`plans` has, for each kind of node: what to call, whether to pass it `span=`, and for each
    positional argument a field's number and what to gather its values in, or None if there is one.
    """

    def __init__(self, store: Store, plans: list[Any]) -> None:
        self.store = store
        self.plans = [plan and tuple(plan) for plan in plans]  # a plain tuple unpacks faster
        self.values: list[Any] = []
        self.first = self.node = 0

    def run(self, root: int) -> Any:
        store = self.store
        self.first = root - store.sizes[root] + 1
        self.values = [None] * (root - self.first + 1)
        for node in range(self.first, root + 1):
            if store.kinds[node] >= store.token_kinds:
                self.node = node
                make, with_span, slots = self.plans[store.kinds[node]]
                arguments = []
                for field, gather in slots:
                    arguments.append(self._field(node, field, gather))
                if with_span:
                    self.values[node - self.first] = make(*arguments, span=self._span(node))
                else:
                    self.values[node - self.first] = make(*arguments)
        return self._value(root)

    def _field(self, node: int, field: int, gather: Any) -> Any:
        store = self.store
        found: list[Any] | None = None if gather is None else []
        child = node - 1
        while child > node - store.sizes[node]:
            if store.fields[child] == field or (field == ALL and not self._is_skipped(child)):
                if found is None:
                    return self._value(child)
                found.append(self._value(child))
            child -= store.sizes[child]
        if found is None:
            return None
        found.reverse()
        return gather(found)

    def _is_skipped(self, node: int) -> bool:
        store = self.store
        if store.fields[node] != SKIPPED or store.kinds[node] < store.token_kinds:
            return False
        return store.kind_names[store.kinds[node]] == schema.ERROR_KIND

    def _span(self, node: int) -> Span:
        span = Span.__new__(Span)
        span._document = self.store.document
        span.start, span.end = self.store.starts[node], self.store.ends[node]
        return span

    def _value(self, node: int) -> Any:
        store = self.store
        if store.kinds[node] >= store.token_kinds:
            return self.values[node - self.first]
        missing = store.starts[node] == store.ends[node] and node in store.missing
        token = _new_string(MissingToken if missing else Token, store.text_of(node))
        token.kind = store.kind_names[store.kinds[node]]
        token.span = self._span(node)
        return token
