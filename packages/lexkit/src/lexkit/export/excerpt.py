"""Draws a line of source with part of it underlined. lrkit borrows this through an entry point.

For example:

    3 | x = 089;
      |     ^~~
"""

from __future__ import annotations

import unicodedata

from lexkit._copied.source import escape

# About this many characters of a long line are shown.
WINDOW = 100

# How a tab is shown, and a byte that could not be decoded, which is a lone surrogate in the text.
_SPELLINGS = {ord("\t"): "    "} | {0xDC00 + byte: f"\\x{byte:x}" for byte in range(0x80, 0x100)}

_BLUE = "\x1b[34m"
_BOLD_BLUE = "\x1b[1;34m"
_BOLD_RED = "\x1b[1;31m"
_RESET = "\x1b[0m"


def draw(text: str, start: int, end: int, line: int, label: str = "", colour: bool = False) -> str:
    """The line of `text` that holds `start`, and under it a mark from `start` to `end`.

    Args:
        line: The number for the margin. It is only shown, so it may come from a `#line` directive.
        label: Words to put after the mark.
        colour: Whether to use a terminal's colours. The mark is red, or blue if it has a label.
    """
    before, rest = _line_around(text, start)
    lead = _visible(before)
    marked = _visible(rest[: end - start])
    tail = _visible(rest[end - start :])
    underline = "^" + "~" * (_width(marked) - 1)
    if label:
        underline += f" {label}"
    margin = f"{line:>5}"
    blank_margin = " " * len(margin)
    bar = "|"
    if colour:
        margin = f"{_BLUE}{margin}{_RESET}"
        bar = f"{_BLUE}{bar}{_RESET}"
        underline = f"{_BOLD_BLUE if label else _BOLD_RED}{underline}{_RESET}"
    source_line = f"{margin} {bar} {lead}{marked}{tail}".rstrip()
    return f"{source_line}\n{blank_margin} {bar} {' ' * _width(lead)}{underline}"


def _line_around(text: str, offset: int) -> tuple[str, str]:
    """The parts of a line before an offset and from it on, cut with "…" to fit the window."""
    # Both searches stay near the offset, so that many errors on one long line take linear time.
    earliest = max(offset - WINDOW, 0)
    line_end = max(text.rfind("\n", earliest, offset), text.rfind("\r", earliest, offset))
    first = line_end + 1 if line_end >= 0 else earliest
    before = text[first:offset].removeprefix("\ufeff")
    rest = text[offset : offset + WINDOW + 2].partition("\n")[0].partition("\r")[0]
    if len(before) + len(rest) > WINDOW:
        keep = max(WINDOW - len(rest), WINDOW // 2)
        if len(before) > keep:
            before = "…" + before[-keep:]
        if len(before) + len(rest) > WINDOW + 1:
            rest = rest[: WINDOW - len(before)] + "…"
    return before, rest


def _visible(text: str) -> str:
    return escape(text.translate(_SPELLINGS))


def _width(text: str) -> int:
    """The columns that a text fills: two for a wide character, and none for a combining mark."""
    return sum(
        2 if unicodedata.east_asian_width(character) in "WF" else 1
        for character in text
        if unicodedata.category(character) not in ("Mn", "Me")
    )
