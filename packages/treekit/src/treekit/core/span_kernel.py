"""Spans: stretches of a text. A span stores offsets, and computes lines and columns on demand.

A typed AST has a span on every node, so this module is compiled if possible, with the C types in
span_kernel.pxd.
"""

from __future__ import annotations

from typing import Any

from treekit._copied import native
from treekit._copied.source import escape
from treekit.core.document import Document


class Span:
    """A stretch of a text, from the offset `start` up to `end`. Lines and columns count from 1."""

    def __init__(self, document: Document, start: int, end: int) -> None:
        if type(document) is not Document:
            raise TypeError(
                "a span cannot be made from a document of your own: get one from a node"
            )
        self._document = document
        self.start = start
        self.end = end

    @property
    def file(self) -> str:
        """What messages call the source."""
        return self._document.name

    @property
    def source(self) -> str:
        """The whole text that it is part of."""
        return self._document.text

    @property
    def text(self) -> str:
        return self._document.text[self.start : self.end]

    @property
    def line(self) -> int:
        line, _ = self._document.lines.locate(self.start)
        return line

    @property
    def column(self) -> int:
        _, column = self._document.lines.locate(self.start)
        return column

    @property
    def end_line(self) -> int:
        line, _ = self._document.lines.locate(self.end)
        return line

    @property
    def end_column(self) -> int:
        """The column just past its last character."""
        _, column = self._document.lines.locate(self.end)
        return column

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Span):
            return NotImplemented
        return (self.file, self.start, self.end) == (other.file, other.start, other.end)

    def __hash__(self) -> int:
        return hash((self.start, self.end))

    def __str__(self) -> str:
        return f"{escape(self.file)}:{self.line}:{self.column}"

    def __repr__(self) -> str:
        return f"<Span {self}-{self.end_line}:{self.end_column}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Span, (self._document, self.start, self.end)


native.seal(globals())
