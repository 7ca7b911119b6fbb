"""Draws a line of source with part of it underlined. lrkit borrows this through an entry point."""

from __future__ import annotations

import unicodedata

from lexkit._copied.source import escape

WINDOW = 100  # characters of a long line that are shown

# A byte that could not be decoded is a lone surrogate in the text.
_SPELLINGS = {ord("\t"): "    "} | {0xDC00 + byte: f"\\x{byte:x}" for byte in range(0x80, 0x100)}


def draw(text: str, start: int, end: int, line: int, label: str = "", colour: bool = False) -> str:
    """`line` is only for the margin, so it may follow a line marker rather than the text."""
    floor = max(start - WINDOW, 0)
    first = max(text.rfind("\n", floor, start), text.rfind("\r", floor, start)) + 1 or floor
    rest = text[start : start + WINDOW + 2].partition("\n")[0].partition("\r")[0]
    before = text[first:start].removeprefix("\ufeff")
    if len(before) + len(rest) > WINDOW:
        keep = max(WINDOW - len(rest), WINDOW // 2)
        if len(before) > keep:
            before = "…" + before[-keep:]
        if len(before) + len(rest) > WINDOW + 1:
            rest = rest[: WINDOW - len(before)] + "…"
    lead, marked, tail = map(_visible, (before, rest[: end - start], rest[end - start :]))
    underline = "^" + "~" * (_width(marked) - 1) + (f" {label}" if label else "")
    margin, bar = f"{line:>5}", "|"
    blank = " " * len(margin)
    if colour:
        margin, bar = f"\x1b[34m{margin}\x1b[0m", "\x1b[34m|\x1b[0m"
        underline = f"\x1b[1;{'34' if label else '31'}m{underline}\x1b[0m"
    shown = f"{margin} {bar} {lead}{marked}{tail}".rstrip()
    return f"{shown}\n{blank} {bar} {' ' * _width(lead)}{underline}"


def _visible(text: str) -> str:
    return escape(text.translate(_SPELLINGS))


def _width(text: str) -> int:
    return sum(
        2 if unicodedata.east_asian_width(character) in "WF" else 1
        for character in text
        if unicodedata.category(character) not in ("Mn", "Me")
    )
