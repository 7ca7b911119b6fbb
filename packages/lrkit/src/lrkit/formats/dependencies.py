"""Records the files that a grammar imports, so that the cache can tell whether any has changed.

Loading a cached parser needs this module, so it must not import the readers.
"""

from __future__ import annotations

import os
from pathlib import Path

from attrs import Factory, frozen

from lrkit._copied import source

MAX_FILE_SIZE = 50_000_000  # The bytes in a grammar file or a saved parser.


@frozen(eq=False, repr=False)
class Imports:
    """What a build has read from files other than the grammar's own.

    The cache stores the fields under their names, and decodes them by their annotations.

    Attributes:
        texts: The text of each imported file, by its real path.
        targets: For each path that was looked up, the real path of its file, or None if it had none.
    """

    texts: dict[str, str] = Factory(dict)
    targets: dict[str, str | None] = Factory(dict)

    def find(self, path: Path) -> Path | None:
        """The real path of a file, or None if there is no such file. The answer is recorded."""
        target = _real_path(path)
        self.targets[str(path.absolute())] = target
        return None if target is None else Path(target)

    def are_current(self, encoding: str | None) -> bool:
        """Whether the same imports would find the same files, with the same texts.

        The texts alone cannot tell. A symbolic link may lead to another file, or a new file may hide
        one of the grammars that come with Lark.
        """
        if any(_real_path(path) != target for path, target in self.targets.items()):
            return False
        for path, recorded_text in self.texts.items():
            text, _ = source.read(Path(path), None, encoding)
            if text != recorded_text:
                return False
        return True


def read_grammar_file(path: Path) -> bytes:
    """The bytes of a file. One that is larger than MAX_FILE_SIZE is refused."""
    return source.read_file(path, str(path), MAX_FILE_SIZE)


def _real_path(path: str | Path) -> str | None:
    return os.path.realpath(path) if os.path.isfile(path) else None
