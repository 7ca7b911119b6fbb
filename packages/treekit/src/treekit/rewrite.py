"""Makes a new text from a tree's text, by edits at nodes. The rest of the text stays as it was.

Edits are only recorded at first. `Rewriter.apply` sorts them by position and makes them in one
pass, so every edit refers to the original text.
"""

from __future__ import annotations

from typing import Any, NamedTuple, Protocol

from treekit._copied import arguments
from treekit.core.span_kernel import Span
from treekit.core.store_kernel import Store
from treekit.core.tree_kernel import Node, Tree, root_of, store_of

# The ranks of edits. They give the order of the edits that start at one offset.
_INSERT_AFTER = 0  # Text inserted after a target that ends here.
_AT_EMPTY_TARGET = 1  # Any edit to a target that has no text.
_INSERT_BEFORE = 2  # Text inserted before a target that starts here.
_REPLACE = 3  # The replacement of a target that starts here.


class _HasSpan(Protocol):
    @property
    def span(self) -> Any: ...


Target = _HasSpan | Span


class RewriteError(ValueError):
    """Edits that overlap, or that belong to another text."""


class _Edit(NamedTuple):
    """Replaces the text from `start` up to `end`. Edits sort in the order in which they are made.

    Attributes:
        start: Where the old text starts.
        rank: One of the ranks above.
        nesting: Orders the edits of one rank, so that the insertions at an outer node go outside
            those at an inner node. It goes by their other ends, and then by their heights. At an
            empty target, it is -1 for before, 0 for a replacement and 1 for after.
        serial: The count of earlier edits. The remaining ties keep the order of the calls.
        end: Where the old text ends. For an insertion, this equals `start`.
        text: The new text.
    """

    start: int
    rank: int
    nesting: tuple[int, int]
    serial: int
    end: int
    text: str


def _height(target: Any) -> int:
    """A number that is greater for the outer of two nodes with the same text."""
    if isinstance(target, Node):
        return target.index
    from treekit.typed.base import children_of, is_node

    height = 0
    span = getattr(target, "span", None)
    while is_node(target):
        target = next((c for c in children_of(target) if getattr(c, "span", None) == span), None)
        height += 1
    return height


class Rewriter:
    """Collects edits to a tree's text. A target is a node, a node of its typed AST, or a span."""

    def __init__(self, tree: Tree) -> None:
        self._store: Store = store_of(root_of(tree, "tree"))
        # The latest text that was found equal to the tree's. Comparing it with itself is quick.
        self._equal_text = self._store.text
        self._edits: list[_Edit] = []

    def replace(self, target: Target, text: str) -> None:
        span = self._span_of(target)
        rank = _REPLACE if span.end > span.start else _AT_EMPTY_TARGET
        self._add(span.start, span.end, text, rank, nesting=(0, 0))

    def delete(self, target: Target) -> None:
        self.replace(target, "")

    def insert_before(self, target: Target, text: str) -> None:
        span = self._span_of(target)
        if span.start == span.end:
            self._add(span.start, span.start, text, _AT_EMPTY_TARGET, nesting=(-1, 0))
        else:
            # The outer of two targets ends later, and its text must come first.
            self._add(
                span.start, span.start, text, _INSERT_BEFORE, nesting=(-span.end, -_height(target))
            )

    def insert_after(self, target: Target, text: str) -> None:
        span = self._span_of(target)
        if span.start == span.end:
            self._add(span.end, span.end, text, _AT_EMPTY_TARGET, nesting=(1, 0))
        else:
            # The inner of two targets starts later, and its text must come first.
            self._add(
                span.end, span.end, text, _INSERT_AFTER, nesting=(-span.start, _height(target))
            )

    def apply(self) -> str:
        """The new text.

        Raises:
            RewriteError: Two edits overlap.
        """
        text = self._store.text
        pieces: list[str] = []
        previous = _Edit(start=0, rank=0, nesting=(0, 0), serial=0, end=0, text="")
        for edit in sorted(self._edits):
            if edit.start < previous.end:
                here = Span(self._store.document, edit.start, edit.end)
                there = Span(self._store.document, previous.start, previous.end)
                raise RewriteError(
                    f"{here}: this edit overlaps the one at {there.line}:{there.column}"
                )
            pieces += text[previous.end : edit.start], edit.text
            previous = edit
        pieces.append(text[previous.end :])
        return "".join(pieces)

    def _add(self, start: int, end: int, text: str, rank: int, nesting: tuple[int, int]) -> None:
        if not isinstance(text, str):
            advice = "; pass its .text" if isinstance(text, Node) else ""
            raise TypeError(f"the new text must be a str, not {type(text).__name__}{advice}")
        text = arguments.text(text, "text")
        self._edits.append(_Edit(start, rank, nesting, len(self._edits), end, text))

    def _span_of(self, target: Target) -> Span:
        """The span of a target, which must be in this tree's text."""
        span = target if isinstance(target, Span) else getattr(target, "span", None)
        if not isinstance(span, Span):
            raise RewriteError(f"this {type(target).__name__} has no place in a text")
        if span.source != self._equal_text:
            raise RewriteError(f"{span}: this belongs to another text")
        self._equal_text = span.source
        return span
