"""All that decides what parser gets built, and so the key under which it is cached."""

from __future__ import annotations

from pathlib import Path

from attrs import frozen


@frozen(kw_only=True)
class BuildInputs:
    """A grammar's text, and those options of `lrkit.loads` that affect the tables.

    Attributes:
        starts: The rules to start from. If there are none, the grammar chooses.
        indent: The names of the newline, indent and dedent tokens. An empty tuple turns
            indentation off, and None leaves it to the grammar.
        is_merged: Whether the text is that of a saved parser, with all its imports written in.
    """

    text: str
    name: str
    folder: Path | None
    encoding: str | None
    format: str | None
    method: str | None
    lexer: str | None
    starts: tuple[str, ...]
    indent: tuple[str, ...] | None
    allow_conflicts: bool
    is_merged: bool = False
