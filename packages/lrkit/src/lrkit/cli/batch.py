"""Finds the files of one call of `lrkit parse`, counts its processes, and shows its progress."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from fnmatch import fnmatch

from lrkit.cli.options import ERASE_LINE

# On Windows, a process can wait for at most 63 handles at once, and Python may need two of them.
MAX_PROCESSES_ON_WINDOWS = 61


def find_files(arguments: Sequence[str], patterns: Sequence[str]) -> list[str]:
    """The paths to parse. A folder is replaced by the files under it that match any pattern.

    A folder with no such file stays in the list, so that its error is reported in order.
    """
    paths: list[str] = []
    for argument in arguments:
        if argument != "-" and os.path.isdir(argument):
            paths += _files_under(argument, patterns or ["*"]) or [argument]
        else:
            paths.append(argument)
    return paths


def _files_under(root: str, patterns: Sequence[str]) -> list[str]:
    """Hidden files and folders are left out, and so are special files such as named pipes."""
    paths: list[str] = []

    def keep_unlistable(error: OSError) -> None:
        """A folder that cannot be listed is then reported as a file that cannot be read."""
        paths.append(error.filename)

    for folder, subfolders, names in os.walk(root, onerror=keep_unlistable):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        for name in sorted(names):
            if not name.startswith(".") and any(fnmatch(name, pattern) for pattern in patterns):
                path = os.path.join(folder, name)
                if os.path.isfile(path):
                    paths.append(path)
    return paths


def count_processes(jobs: int, file_count: int) -> int:
    """How many processes to start for `--jobs`, where 0 asks for one per core."""
    wanted = min(jobs or os.cpu_count() or 1, file_count)
    return min(wanted, MAX_PROCESSES_ON_WINDOWS) if sys.platform == "win32" else wanted


class FileProgress:
    """Shows how many files are done, on the last line of a terminal."""

    def __init__(self, total: int) -> None:
        self.total = total
        self.done = 0
        self.visible = total > 1 and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"

    def advance(self) -> None:
        self.done += 1
        if self.visible and self.done < self.total:
            sys.stdout.flush()
            count = f"{self.done:,} of {self.total:,} files"
            print(ERASE_LINE + count, end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        """Call this before printing anything else."""
        if self.visible and self.done:
            print(ERASE_LINE, end="", file=sys.stderr, flush=True)
