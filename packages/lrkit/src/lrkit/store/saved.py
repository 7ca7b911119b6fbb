"""A built parser as a file, for a tool to ship.

The file holds the grammar as well as the tables. Tables in an earlier layout are migrated. For any
other layout, the parser is built again from the grammar.
"""

from __future__ import annotations

import os
from pathlib import Path

from attrs import evolve, frozen

from lrkit._copied import plugins, storage
from lrkit._copied.source import SourceError
from lrkit.store.compiled import LAYOUT, CompiledParser, restore
from lrkit.store.migrations import migrate


@frozen
class SavedParser:
    """What a saved parser holds.

    Attributes:
        grammar: The text of the grammar, as one `.lr` file.
        name: The name of the file that the grammar came from.
        compiled: The tables, or None if their layout is unknown.
        has_feedback: Whether the parser had feedback when it was saved.
    """

    grammar: str
    name: str
    compiled: CompiledParser | None
    has_feedback: bool

    @property
    def backend(self) -> str | None:
        """The matching engine to build again with, which the grammar's `%lexer` may not name.

        It is None for the default, and for a plugin that is no longer installed.
        """
        backend = self.compiled.lexer_spec.get("backend") if self.compiled else None
        return backend if backend != "dfa" and backend in plugins.names("lexkit.backends") else None


def write(
    path: str | os.PathLike[str],
    grammar: str,
    name: str,
    compiled: CompiledParser,
    has_feedback: bool = False,
) -> None:
    # Warnings name the author's files, and are of no use to those who get the parser.
    parser = evolve(compiled, warnings=())
    data = storage.pack(
        {
            "grammar": grammar,
            "name": name,
            "layout": LAYOUT,
            "parser": parser,
            "has_feedback": has_feedback,
        }
    )
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # A pipe or a device must not be replaced.
            target.write_bytes(data)
        else:
            storage.write_atomically(Path(os.path.realpath(target)), data)
    except OSError as error:  # The error may name the temporary file, so give the user's path.
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def read(data: bytes, file_name: str) -> SavedParser:
    try:
        found = storage.Container(data)
        migrate(found)
        compiled = restore(found) if found.part("layout") == LAYOUT else None
        has_feedback = found.head["parts"].get("has_feedback") is True
        return SavedParser(
            found.part("grammar", str), found.part("name", str), compiled, has_feedback
        )
    except storage.StorageError as error:
        raise SourceError(f"cannot load this saved parser: {error}", file_name) from None
