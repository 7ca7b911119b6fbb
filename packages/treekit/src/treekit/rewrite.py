"""New text from old, by edits at nodes. Whatever no edit touches stays exactly as it was."""

from __future__ import annotations

from typing import Any, NamedTuple, Protocol

from treekit.core.span_kernel import Span
from treekit.core.store_kernel import Store
from treekit.core.tree_kernel import Node, Tree, store_of

_AFTER, _EMPTY, _BEFORE, _OVER = range(4)  # the order of edits that start at one offset


class _Spanned(Protocol):
    @property
    def span(self) -> Any: ...


Target = _Spanned | Span


class RewriteError(ValueError):
    """Edits that overlap, or that belong to another text."""


class _Edit(NamedTuple):
    start: int
    rank: int
    nesting: int  # what is inserted round an outer node goes outside
    order: int
    end: int
    text: str


class Rewriter:
    """Gathers edits to a tree's text. A target is a node, a node of its typed AST, or a span."""

    def __init__(self, tree: Tree) -> None:
        self._store: Store = store_of(tree.root)
        self._edits: list[_Edit] = []

    def replace(self, target: Target, text: str) -> None:
        span = self._span(target)
        self._add(span.start, _OVER if span.end > span.start else _EMPTY, 0, span.end, text)

    def delete(self, target: Target) -> None:
        self.replace(target, "")

    def insert_before(self, target: Target, text: str) -> None:
        span = self._span(target)
        if span.start == span.end:
            self._add(span.start, _EMPTY, -1, span.end, text)
        else:
            self._add(span.start, _BEFORE, -span.end, span.start, text)

    def insert_after(self, target: Target, text: str) -> None:
        span = self._span(target)
        if span.start == span.end:
            self._add(span.start, _EMPTY, 1, span.end, text)
        else:
            self._add(span.end, _AFTER, -span.start, span.end, text)

    def apply(self) -> str:
        """The new text.

        Raises:
            RewriteError: Two edits overlap.
        """
        text, last = self._store.text, _Edit(0, 0, 0, 0, 0, "")
        pieces: list[str] = []
        for edit in sorted(self._edits):
            if edit.start < last.end:
                here, there = (Span(self._store.document, e.start, e.end) for e in (edit, last))
                raise RewriteError(
                    f"{here}: this edit overlaps the one at {there.line}:{there.column}"
                )
            pieces += text[last.end : edit.start], edit.text
            last = edit
        return "".join([*pieces, text[last.end :]])

    def _add(self, start: int, rank: int, nesting: int, end: int, text: str) -> None:
        if not isinstance(text, str):
            advice = "; pass its .text" if isinstance(text, Node) else ""
            raise TypeError(f"the new text must be a str, not {type(text).__name__}{advice}")
        self._edits.append(_Edit(start, rank, nesting, len(self._edits), end, text))

    def _span(self, target: Target) -> Span:
        span = target if isinstance(target, Span) else getattr(target, "span", None)
        if not isinstance(span, Span):
            raise RewriteError(f"this {type(target).__name__} has no place in a text")
        if span._document.text != self._store.text:
            raise RewriteError(f"{span}: this belongs to another text")
        return span
