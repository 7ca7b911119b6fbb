"""Many files in one call: finding them, and showing progress through them."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from fnmatch import fnmatch


def find_files(arguments: Sequence[str], patterns: Sequence[str]) -> list[str]:
    """A folder stands for the files under it that match a pattern, hidden ones aside.

    One that has none stands for itself, to be reported in its turn.
    """
    found: list[str] = []

    def keep(error: OSError) -> None:
        """A folder that cannot be listed is then reported as a file that cannot be read."""
        found.append(error.filename)

    for argument in arguments:
        if argument == "-" or not os.path.isdir(argument):
            found.append(argument)
            continue
        count = len(found)
        for folder, folders, names in os.walk(argument, onerror=keep):
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            wanted = (name for name in names if any(fnmatch(name, p) for p in patterns or "*"))
            paths = (os.path.join(folder, name) for name in sorted(wanted) if name[0] != ".")
            found += filter(os.path.isfile, paths)
        if len(found) == count:
            found.append(argument)
    return found


class Counter:
    """A count of files done, on the last line of a terminal."""

    def __init__(self, total: int) -> None:
        self.total, self.done = total, 0
        self.active = total > 1 and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"

    def step(self) -> None:
        self.done += 1
        if self.active and self.done < self.total:
            sys.stdout.flush()
            print(
                f"\r\x1b[K{self.done:,} of {self.total:,} files",
                end="",
                file=sys.stderr,
                flush=True,
            )

    def clear(self) -> None:
        if self.active and self.done:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
