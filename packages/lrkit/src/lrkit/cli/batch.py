"""Runs one job over many files: finding them, spreading them over processes, showing progress."""

from __future__ import annotations

import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from fnmatch import fnmatch
from itertools import islice
from typing import Any, TypeVar

Result = TypeVar("Result")

_job: Any = None  # in a worker process, the job that it was started for


def find_files(arguments: Sequence[str], patterns: Sequence[str]) -> list[str]:
    """A folder stands for the files under it that match a pattern, hidden ones aside."""
    found: list[str] = []

    def keep(error: OSError) -> None:
        """A folder that cannot be listed is then reported as a file that cannot be read."""
        found.append(error.filename)

    for argument in arguments:
        if argument == "-" or not os.path.isdir(argument):
            found.append(argument)
            continue
        for folder, folders, names in os.walk(argument, onerror=keep):
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            wanted = (name for name in names if any(fnmatch(name, p) for p in patterns or "*"))
            paths = (os.path.join(folder, name) for name in sorted(wanted) if name[0] != ".")
            found += filter(os.path.isfile, paths)
    return found


def in_processes(job: Callable[[str], Result], files: Sequence[str], jobs: int) -> Iterator[Result]:
    """The results in the order of the files. Only a few wait at a time, so memory stays bounded."""
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
    from multiprocessing import active_children

    size = max(min(len(files) // (jobs * 8), 32), 1)
    chunks = (files[start : start + size] for start in range(0, len(files), size))
    pool = ProcessPoolExecutor(jobs, initializer=_adopt, initargs=(job,))
    try:
        waiting = deque(pool.submit(_work, chunk) for chunk in islice(chunks, jobs * 3))
        while waiting:
            yield from waiting.popleft().result()
            waiting.extend(pool.submit(_work, chunk) for chunk in islice(chunks, 1))
    except BrokenExecutor:
        raise OSError("a worker process was stopped, perhaps for want of memory") from None
    finally:
        for worker in active_children():
            worker.terminate()
        pool.shutdown(cancel_futures=True)


def _adopt(job: Any) -> None:
    global _job
    _job = job
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends its workers


def _work(files: Sequence[str]) -> list[Any]:
    return list(map(_job, files))


class Counter:
    """A count of files done, on the last line of a terminal."""

    def __init__(self, total: int) -> None:
        self.total, self.done = total, 0
        self.active = total > 1 and sys.stderr.isatty()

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
