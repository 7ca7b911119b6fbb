"""Line markers, which say where each line of preprocessed C came from."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable

from attrs import evolve

from lrkit import Diagnostic, Span

MARKER = re.compile(r'#\s*(line\s+)?([0-9]{1,10})\b(?:\s*"((?:[^"\\]|\\.)*)")?')

_PLACE_IN_WORDS = re.compile(r"(?<= at )([0-9]+):([0-9]+)(?=, then |$)")


class LineMarkers:
    def __init__(self, text: str, directives: Iterable[tuple[int, int]]) -> None:
        self._lines: list[int] = []  # the line after each marker
        self._origins: list[tuple[str | None, str]] = []  # its file and line, as they are written
        plain = "\r" not in text
        line, counted, file = 2, 0, None
        for start, end in directives:
            if marker := MARKER.match(text, start, end):
                line += text.count("\n", counted, end)
                if not plain:
                    line += text.count("\r", counted, end) - text.count("\r\n", counted, end + 1)
                counted, file = end, marker[3] or file
                self._lines.append(line)
                self._origins.append((file, marker[2]))

    def relocate(self, diagnostic: Diagnostic) -> Diagnostic:
        """Moves every place that it names, those in its words too."""
        span = self._move(diagnostic.span)

        def reword(place: re.Match[str]) -> str:
            other = self._move(evolve(diagnostic.span, line=int(place[1]), column=int(place[2])))
            return f"{other.line}:{other.column}" if other.file == span.file else str(other)

        return evolve(
            diagnostic,
            span=span,
            message=_PLACE_IN_WORDS.sub(reword, diagnostic.message),
            related=tuple((self._move(place), label) for place, label in diagnostic.related),
            notes=tuple(_PLACE_IN_WORDS.sub(reword, note) for note in diagnostic.notes),
        )

    def _move(self, span: Span) -> Span:
        index = bisect_right(self._lines, span.line) - 1
        if index < 0:
            return span
        file, first = self._origins[index]
        line = int(first) + span.line - self._lines[index]
        return evolve(span, file=_unescaped(file) if file else span.file, line=line)


def _unescaped(name: str) -> str:
    """Clang writes the bytes of a name that is not ASCII in octal."""

    def byte(escape: re.Match[bytes]) -> bytes:
        return bytes([int(escape[1], 8)]) if escape[1] else escape[2]

    raw = re.sub(rb'\\(?:([0-3][0-7]{2})|([\\"]))', byte, name.encode("utf-8", "replace"))
    return raw.decode("utf-8", "replace")
