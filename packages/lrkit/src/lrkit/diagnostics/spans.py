"""Places in a text."""

from __future__ import annotations

from functools import cached_property

from attrs import field, frozen

from lrkit._copied.source import LineIndex, escape


@frozen
class Span:
    """A stretch of a text: `file`, the offsets `start` and `end`, and the start's `line` and `column`."""

    file: str
    start: int
    end: int
    line: int
    column: int
    _text: str = field(default="", repr=False, eq=False)

    @property
    def source(self) -> str:
        """The whole text that it is part of."""
        return self._text

    @property
    def text(self) -> str:
        return self._text[self.start : self.end]

    @property
    def end_line(self) -> int:
        return self.line + LineIndex(self.text).locate(len(self.text))[0] - 1

    @property
    def end_column(self) -> int:
        """The column just past its last character."""
        line, column = LineIndex(self.text).locate(len(self.text))
        return column if line > 1 else self.column + column - 1

    def __str__(self) -> str:
        return f"{escape(self.file)}:{self.line}:{self.column}"


class Document:
    """A text and its name, from which spans are made. Its lines are indexed only when needed."""

    def __init__(self, text: str, name: str) -> None:
        self.text = text
        self.name = name

    @cached_property
    def lines(self) -> LineIndex:
        return LineIndex(self.text)

    def span(self, start: int, end: int) -> Span:
        return Span(self.name, start, end, *self.lines.locate(start), self.text)
