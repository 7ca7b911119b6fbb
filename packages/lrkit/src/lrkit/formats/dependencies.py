"""What a build learnt from files other than the grammar's own, and whether that still holds."""

from __future__ import annotations

import os
from pathlib import Path

from attrs import Factory, frozen

from lrkit._copied import source

MAX_FILE_SIZE = 50_000_000  # bytes of a grammar or a saved parser


@frozen
class Imports:
    texts: dict[str, str] = Factory(dict)  # by real path
    targets: dict[str, str | None] = Factory(dict)  # each path looked for, and the file it led to

    def find(self, path: Path) -> Path | None:
        """The real path of a file, if there is one."""
        target = self.targets[str(path.absolute())] = _follow(path)
        return None if target is None else Path(target)

    def are_current(self, encoding: str | None) -> bool:
        """Besides an edit, a link may lead elsewhere by now, or a new file hide one of Lark's."""
        return all(_follow(path) == target for path, target in self.targets.items()) and all(
            source.read(Path(path), None, encoding)[0] == text for path, text in self.texts.items()
        )


def read_grammar_file(path: Path) -> bytes:
    return source.read_file(path, str(path), MAX_FILE_SIZE)


def _follow(path: str | Path) -> str | None:
    return os.path.realpath(path) if os.path.isfile(path) else None
