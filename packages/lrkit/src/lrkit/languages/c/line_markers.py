"""Moves errors in preprocessed C back to the files and lines that the text came from.

A preprocessor writes a line marker such as `# 12 "list.h"` to say that the next line was line 12 of
list.h. An author can write the same as `#line 12 "list.h"`.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable

from attrs import evolve

from lrkit import Diagnostic, Span

LINE_MARKER = re.compile(
    r'#\s*(?P<keyword>line\s+)?(?P<line>[0-9]{1,10})\b(?:\s*"(?P<file>(?:[^"\\]|\\.)*)")?'
)

# A line and a column in a message or a note, as in "parsing resumes at 3:14".
_PLACE_IN_MESSAGE = re.compile(r"(?<= at )([0-9]+):([0-9]+)(?=, then |$)")


class LineMarkers:
    """The line markers of one text."""

    def __init__(self, text: str, directives: Iterable[tuple[int, int]]) -> None:
        """`directives` has the start and end of each directive."""
        # These lists have an entry for each marker. A text may have thousands of markers and few
        # errors, so a marker's file and line are decoded only when an error needs them.
        self._lines: list[int] = []  # The number, in this text, of the line after the marker.
        self._origins: list[tuple[str | None, str]] = []  # The file and line that it names.
        has_carriage_returns = "\r" in text
        counted_to = 0
        next_line = 2  # The number of the line after the one that holds `counted_to`.
        file = None
        for start, end in directives:
            if marker := LINE_MARKER.match(text, start, end):
                next_line += text.count("\n", counted_to, end)
                if has_carriage_returns:  # A "\r" with no "\n" after it ends a line too.
                    next_line += text.count("\r", counted_to, end)
                    next_line -= text.count("\r\n", counted_to, end + 1)
                counted_to = end
                file = marker["file"] or file
                self._lines.append(next_line)
                self._origins.append((file, marker["line"]))

    def relocate(self, diagnostic: Diagnostic) -> Diagnostic:
        """Moves every place that a diagnostic names, including those in its message and notes."""
        span = self._original_span(diagnostic.span)

        def reword(place: re.Match[str]) -> str:
            line, column = map(int, place.groups())
            other = self._original_span(evolve(diagnostic.span, line=line, column=column))
            return f"{other.line}:{other.column}" if other.file == span.file else str(other)

        return evolve(
            diagnostic,
            span=span,
            message=_PLACE_IN_MESSAGE.sub(reword, diagnostic.message),
            related=tuple(
                (self._original_span(place), label) for place, label in diagnostic.related
            ),
            notes=tuple(_PLACE_IN_MESSAGE.sub(reword, note) for note in diagnostic.notes),
        )

    def _original_span(self, span: Span) -> Span:
        index = bisect_right(self._lines, span.line) - 1
        if index < 0:
            return span
        file, first_line = self._origins[index]
        line = int(first_line) + span.line - self._lines[index]
        return evolve(span, file=_unescape_file_name(file) if file else span.file, line=line)


def _unescape_file_name(name: str) -> str:
    """Decodes the escapes in a marker's file name. Clang writes bytes outside ASCII in octal."""

    def decode(escape: re.Match[bytes]) -> bytes:
        octal, character = escape.groups()
        return bytes([int(octal, 8)]) if octal else character

    raw = re.sub(rb'\\(?:([0-3][0-7]{2})|([\\"]))', decode, name.encode("utf-8", "replace"))
    return raw.decode("utf-8", "replace")
