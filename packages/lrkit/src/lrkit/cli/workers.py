"""Spreads one job over processes that can be ended at any moment.

The standard pools share one queue among their workers, and hang if one is ended while it writes.
Here each worker has a pipe of its own.
"""

from __future__ import annotations

import os
import signal
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing import Pipe, Process, parent_process
from multiprocessing.connection import wait
from threading import Thread
from typing import Any, TypeVar

from lrkit._copied import plugins
from lrkit._copied.source import escape

Result = TypeVar("Result")

MAX_CHUNK = 32  # files in one message
AHEAD = 3  # chunks for each worker that may wait their turn, so that memory stays bounded


def in_processes(job: Callable[[str], Result], files: Sequence[str], jobs: int) -> Iterator[Result]:
    """The results in the order of the files. Closing the iterator ends the workers."""
    size = max(min(len(files) // (jobs * 8), MAX_CHUNK), 1)
    chunks = [files[start : start + size] for start in range(0, len(files), size)]
    workers: list[Process] = []
    idle: list[Any] = []
    try:
        with _interrupts_held():
            for _ in range(jobs):
                near, far = Pipe()
                worker = Process(target=_serve, args=(job, far), daemon=True)
                worker.start()
                far.close()
                workers.append(worker)
                idle.append(near)
        for results, error in _in_order(chunks, idle):
            yield from results
            if error is not None:
                raise error
    finally:
        for worker in workers:
            worker.kill()
        for worker in workers:
            worker.join()


def _in_order(chunks: Sequence[Sequence[str]], idle: list[Any]) -> Iterator[Any]:
    busy: dict[Any, int] = {}
    answers: dict[int, Any] = {}
    given, wanted, window = 0, 0, AHEAD * len(idle)
    while wanted < len(chunks):
        while idle and given < min(wanted + window, len(chunks)):
            busy[pipe := idle.pop()] = given
            with suppress(OSError):  # reading will tell that the worker is gone
                pipe.send(chunks[given])
            given += 1
        if wanted in answers:
            yield answers.pop(wanted)
            wanted += 1
            continue
        ready: list[Any] = wait(busy)
        for pipe in ready:
            number = busy.pop(pipe)
            try:
                answers[number] = pipe.recv()
                idle.append(pipe)
            except (EOFError, OSError):
                where = f"at {escape(chunks[number][0])} or soon after"
                lost = OSError(f"a worker was stopped {where}, perhaps for want of memory")
                answers[number] = (), lost


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker inherits the mask, so Ctrl-C cannot reach one that has yet to ignore it."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(job: Callable[[str], object], pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends its workers
    Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(_work(job, pipe.recv()))


def _work(job: Callable[[str], object], files: Sequence[str]) -> tuple[list[Any], Exception | None]:
    results = []
    try:
        for file in files:
            results.append(job(file))
    except Exception as error:  # its traceback does not cross the pipe
        error.add_note(traceback.format_exc())
        return results, plugins.blame(error) or error
    return results, None


def _end_with_parent() -> None:
    """A parent that is killed has no chance to end its workers."""
    if parent := parent_process():
        parent.join()
        os._exit(1)
