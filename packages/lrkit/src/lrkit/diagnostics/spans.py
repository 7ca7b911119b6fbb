"""Places in a text."""

from __future__ import annotations

from functools import cached_property

from attrs import field, frozen

from lrkit._copied import arguments
from lrkit._copied.places import Places, line_index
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

    def __attrs_post_init__(self) -> None:
        # A grammar has many spans, so those with the usual types take only these two tests.
        if not type(self.file) is type(self._text) is str:
            object.__setattr__(self, "file", arguments.path(self.file, "file"))
            object.__setattr__(self, "_text", arguments.text(self._text, "text"))
        if not type(self.start) is type(self.end) is type(self.line) is type(self.column) is int:
            arguments.check_fields(self, {arguments.integer: ("start", "end", "line", "column")})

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


@frozen(eq=False, repr=False)
class _PlacedSpan(Span):
    """A span of tokens that came with their own positions.

    It has no `source`, because an excerpt of their made-up text would not match its line and column.
    """

    _document: Document = field(kw_only=True)

    @property
    def text(self) -> str:
        return self._document.text[self.start : self.end]

    @property
    def end_line(self) -> int:
        line, _ = self._document.lines.locate(self.end)
        return line

    @property
    def end_column(self) -> int:
        _, column = self._document.lines.locate(self.end)
        return column

    def _as_plain(self) -> Span:
        return Span(self.file, self.start, self.end, self.line, self.column)

    def __eq__(self, other: object) -> bool:
        return self._as_plain() == other

    def __hash__(self) -> int:
        return hash(self._as_plain())

    def __repr__(self) -> str:
        return repr(self._as_plain())


class Document:
    """A text and its name, from which spans are made. Its lines are indexed only when needed."""

    def __init__(self, text: str, name: str, places: Places = ()) -> None:
        self.text = text
        self.name = name
        self.places = places

    @cached_property
    def lines(self) -> LineIndex:
        return line_index(self.text, self.places)

    def span(self, start: int, end: int) -> Span:
        if self.places:
            return _PlacedSpan(self.name, start, end, *self.lines.locate(start), document=self)
        return Span(self.name, start, end, *self.lines.locate(start), self.text)
