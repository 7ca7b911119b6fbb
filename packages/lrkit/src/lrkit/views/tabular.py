"""Writes a table of strings as aligned text, CSV, TSV, Markdown or JSON."""

from __future__ import annotations

import csv
import io
import json
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from lrkit._copied.source import escape

FORMATS = ("text", "csv", "tsv", "markdown", "json")
MAX_PADDING = 60  # No column is padded beyond this, so one long cell does not widen every row.


def lines(header: Sequence[str], rows: Iterable[Sequence[str]], format: str) -> Iterator[str]:
    """Yields the lines of the table, without line ends."""
    if format not in FORMATS:
        raise ValueError(f"there is no format {format!r}; choose from: {', '.join(FORMATS)}")
    if format == "json":
        yield json.dumps({"header": header, "rows": list(rows)})
        return
    escaped_rows = ([escape(cell) for cell in row] for row in chain([header], rows))
    if format in ("csv", "tsv"):
        yield from (_spreadsheet_line(row, format) for row in escaped_rows)
    elif format == "markdown":
        yield _markdown_line(next(escaped_rows))
        yield "|" + " --- |" * len(header)
        yield from map(_markdown_line, escaped_rows)
    else:
        table = list(escaped_rows)
        widths = [
            min(max(map(display_width, column)), MAX_PADDING) for column in zip(*table, strict=True)
        ]
        yield from ("  ".join(map(padded, row, widths)).rstrip() for row in table)


def display_width(text: str) -> int:
    """The count of columns that the text takes on a screen."""
    if text.isascii():
        return len(text)
    # A combining mark takes no column, and a wide (W) or fullwidth (F) character takes two.
    spacing = (char for char in text if not unicodedata.combining(char))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in spacing)


def padded(text: str, columns: int) -> str:
    """The text, with spaces added until it takes that many columns."""
    return text + " " * (columns - display_width(text))


def render(header: Sequence[str], rows: Iterable[Sequence[str]], format: str) -> str:
    """The whole table as one string."""
    return "".join(f"{line}\n" for line in lines(header, rows, format))


def _markdown_line(row: Sequence[str]) -> str:
    cells = (re.sub(r"[\\`*_|<>&\[\]~$]", r"\\\g<0>", cell) for cell in row)
    return f"| {' | '.join(cells)} |"


def _spreadsheet_line(row: Sequence[str], format: str) -> str:
    guarded = [f"'{cell}" if _needs_guard(cell, format) else cell for cell in row]
    buffer = io.StringIO()
    csv.writer(buffer, "excel" if format == "csv" else "excel-tab", lineterminator="").writerow(
        guarded
    )
    return buffer.getvalue()


def _needs_guard(cell: str, format: str) -> bool:
    """Whether a spreadsheet would run the cell as a formula, unless a quote comes first."""
    if not re.match(r"\s*[=+\-@].", cell):  # It leaves a sign that stands alone as text.
        return False
    # Courses compare traces in TSV as text, so a plain sentence such as `+ num $` stays as it is.
    return format == "csv" or not all(re.fullmatch(r"\w+|.", word) for word in cell.split(" "))
