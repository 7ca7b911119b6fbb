"""A tree's columns, and the loops over them. Compiled with the types in store_kernel.pxd, if possible.

Nodes are numbered in post-order, so node i's subtree is the run from i - sizes[i] + 1 to i, and
its last child, if it has any, is i - 1.
"""

from __future__ import annotations

from array import array
from typing import Any

from treekit.core.document import Document
from treekit.core.schema import Vocabulary

UNCHECKED = not __file__.endswith(".py")


class Store:
    """Immutable but for the indexes that it works out on demand."""

    def __init__(
        self,
        text: str,
        name: str,
        vocabulary: Vocabulary,
        columns: tuple[array[int], ...],
        missing: frozenset[int],
        comments: tuple[tuple[str, int, int], ...],
        errors: tuple[Any, ...],
    ) -> None:
        self.text, self.name, self.vocabulary, self.columns = text, name, vocabulary, columns
        self.missing, self.comments, self.errors = missing, comments, errors
        self.kinds, self.fields, self.sizes, self.starts, self.ends = columns
        self.kind_names, self.field_names = vocabulary.kinds, vocabulary.fields
        self.token_kinds = vocabulary.token_kinds
        self.count = len(self.kinds)
        self.linked = False
        self.document = Document(text, name)
        if not self.count or {len(column) for column in columns} != {self.count}:
            raise ValueError("the columns of a tree must have one length, of at least 1")
        if UNCHECKED:
            self.verify()

    def __reduce__(self) -> tuple[Any, ...]:
        return Store, (
            *(self.text, self.name, self.vocabulary, self.columns),
            *(self.missing, self.comments, self.errors),
        )

    def verify(self) -> None:
        """Compiled, the other loops run unchecked, so this one makes sure of the columns."""
        kinds, fields, length = len(self.kind_names), len(self.field_names), len(self.text)
        for node in range(self.count):
            size = self.sizes[node]
            sound = 0 < size <= node + 1 and self.kinds[node] < kinds and self.fields[node] < fields
            child = node - 1
            while sound and child > node - size:
                child -= self.sizes[child]
            if not (sound and child == node - size):
                raise ValueError(f"the columns are no tree: node {node} is malformed")
            if not 0 <= self.starts[node] <= self.ends[node] <= length:
                raise ValueError(f"the columns are no tree: node {node} lies outside the text")
        if self.sizes[self.count - 1] != self.count:
            raise ValueError("the columns are no tree: they have several roots")

    def link(self) -> None:
        """Works out each node's parent and next sibling."""
        if self.linked:
            return
        parents, following = array("i", [-1]) * self.count, array("i", [-1]) * self.count
        for node in range(self.count):
            child, after = node - 1, -1
            while child > node - self.sizes[node]:
                parents[child], following[child] = node, after
                child, after = child - self.sizes[child], child
        self.parents, self.following = parents, following
        self.linked = True

    def find(self, root: int, wanted: bytes) -> array[int]:
        """The nodes of a subtree whose kinds are marked in `wanted`, in pre-order."""
        marks, first, count = wanted, root - self.sizes[root] + 1, 0
        for node in range(first, root + 1):
            count += marks[self.kinds[node]]
        found = array("i", [0]) * count
        ordered, waiting, top = found, array("i", [0]) * (count + 1), 0
        # Backwards, a node comes before its descendants. It takes its place once they have theirs.
        for node in range(root, first - 2, -1):
            if node < first or marks[self.kinds[node]]:
                while top and waiting[top] - self.sizes[waiting[top]] >= node:
                    count -= 1
                    ordered[count] = waiting[top]
                    top -= 1
                if node >= first:
                    top += 1
                    waiting[top] = node
        return found

    def node_at(self, root: int, offset: int) -> int:
        """The deepest node of a subtree that covers an offset, or -1."""
        found, node, floor = -1, root, root - self.sizes[root]
        while node > floor:
            if self.starts[node] <= offset < self.ends[node]:
                found, floor = node, node - self.sizes[node]
                node -= 1
            else:
                node -= self.sizes[node]
        return found

    def same(self, node: int, other: Store, twin: int) -> bool:
        """Whether two subtrees have the same shape, kinds, labels and token texts."""
        size = self.sizes[node]
        if size != other.sizes[twin]:
            return False
        for back in range(0 if self is other and node == twin else size):
            ours, theirs = node - back, twin - back
            token = self.kinds[ours] < self.token_kinds
            if (
                self.sizes[ours] != other.sizes[theirs]
                or token != (other.kinds[theirs] < other.token_kinds)
                or self.kind_names[self.kinds[ours]] != other.kind_names[other.kinds[theirs]]
                or (token and self.text_of(ours) != other.text_of(theirs))
                or (back and self.field_of(ours) != other.field_of(theirs))
            ):
                return False
        return True

    def text_of(self, node: int) -> str:
        return self.text[self.starts[node] : self.ends[node]]

    def field_of(self, node: int) -> str | None:
        return self.field_names[self.fields[node]]
