"""All that decides what parser gets built."""

from __future__ import annotations

from pathlib import Path

from attrs import frozen


@frozen(kw_only=True)
class Recipe:
    text: str
    name: str
    folder: Path | None
    encoding: str | None
    format: str | None
    method: str | None
    lexer: str | None
    starts: tuple[str, ...]
    indent: tuple[str, ...] | None  # three names; none turns it off; None leaves it to the grammar
    allow_conflicts: bool
