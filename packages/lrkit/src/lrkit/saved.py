"""A built parser as a file, for a tool to ship. It holds the grammar too, so it never goes stale."""

from __future__ import annotations

import os
from pathlib import Path

from attrs import evolve

from lrkit import storage
from lrkit.parts import LAYOUT, Parts, restore
from lrkit.source import SourceError


def write(path: str | os.PathLike[str], grammar: str, name: str, parts: Parts) -> None:
    # Warnings name the author's files, and are of no use to those who get the parser.
    content = {
        "grammar": grammar,
        "name": name,
        "layout": LAYOUT,
        "parts": evolve(parts, warnings=()),
    }
    target, data = Path(path), storage.pack(content)
    try:
        if target.exists() and not target.is_file():  # a pipe or a device must not be replaced
            target.write_bytes(data)
        else:
            storage.write_atomically(Path(os.path.realpath(target)), data)
    except OSError as error:  # it may name the draft
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def read(data: bytes, name: str) -> tuple[str, str, Parts | None]:
    """The grammar as `.lr`, its name, and its parts unless they are of another layout."""
    try:
        found = storage.Container(data)
        parts = restore(found) if found.part("layout") == LAYOUT else None
        return str(found.part("grammar")), str(found.part("name")), parts
    except storage.StorageError as error:
        raise SourceError(f"cannot load this saved parser: {error}", name) from None
