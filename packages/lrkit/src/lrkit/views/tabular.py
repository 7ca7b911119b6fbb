"""A table of text, and the formats that it can be written in."""

from __future__ import annotations

import csv
import io
import json
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from lrkit._copied.source import escape

FORMATS = ("text", "csv", "tsv", "markdown", "json")
MAX_PADDING = 60  # one long cell does not widen its column for all


def lines(header: Sequence[str], rows: Iterable[Sequence[str]], format: str) -> Iterator[str]:
    """The table's lines, without their ends."""
    if format not in FORMATS:
        raise ValueError(f"there is no format {format!r}; choose from: {', '.join(FORMATS)}")
    if format == "json":
        yield json.dumps({"header": header, "rows": list(rows)})
        return
    cells = ([escape(cell) for cell in row] for part in ([header], rows) for row in part)
    if format == "tsv":
        yield from map("\t".join, cells)
    elif format == "csv":
        yield from map(_csv_line, cells)
    elif format == "markdown":
        for number, row in enumerate(cells):
            yield "| " + " | ".join(re.sub(r"[\\`*_|<>&\[\]~$]", r"\\\g<0>", c) for c in row) + " |"
            if not number:
                yield "|" + " --- |" * len(row)
    else:
        table = list(cells)
        widths = [min(max(map(width, column)), MAX_PADDING) for column in zip(*table, strict=True)]
        yield from ("  ".join(map(padded, row, widths)).rstrip() for row in table)


def width(text: str) -> int:
    """How many columns of a terminal the text takes."""
    if text.isascii():
        return len(text)
    spacing = (each for each in text if not unicodedata.combining(each))
    return sum(2 if unicodedata.east_asian_width(each) in "WF" else 1 for each in spacing)


def padded(text: str, columns: int) -> str:
    return text + " " * (columns - width(text))


def render(header: Sequence[str], rows: Iterable[Sequence[str]], format: str) -> str:
    return "".join(f"{line}\n" for line in lines(header, rows, format))


def _csv_line(row: Sequence[str]) -> str:
    # A spreadsheet would take these for formulas. A sign alone it leaves as text.
    guarded = [f"'{cell}" if re.match(r"\s*[=+\-@].", cell) else cell for cell in row]
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="").writerow(guarded)
    return buffer.getvalue()
