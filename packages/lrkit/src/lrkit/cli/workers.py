"""Runs one function over many files, in worker processes that can be ended at any moment.

The standard library's pools share one queue among their workers, and hang if a worker is ended while
it writes to the queue. Here each worker has a pipe of its own. The parent sends a chunk of file names
down a pipe, and the worker sends back their results.
"""

from __future__ import annotations

import os
import signal
import traceback
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing import Pipe, Process, parent_process
from multiprocessing.connection import wait
from threading import Thread
from typing import Any, NamedTuple, TypeVar

from lrkit._copied import plugins
from lrkit._copied.source import escape

Result = TypeVar("Result")

MAX_CHUNK_SIZE = 32  # files
CHUNKS_PER_WORKER = 8  # With at least so many, the workers finish at about the same time.
# Results that come early must wait for their turn. So that they do not fill memory, only so many
# chunks for each worker may be handed out and not yet yielded.
MAX_PENDING_PER_WORKER = 3


class _ChunkResult(NamedTuple):
    results: list[Any]  # One for each file, up to any that failed.
    error: Exception | None


def map_in_processes(
    job: Callable[[str], Result], files: Sequence[str], processes: int
) -> Generator[Result, None, None]:
    """Yields `job(file)` for each file, in order. Closing the generator ends the workers."""
    size = max(min(len(files) // (processes * CHUNKS_PER_WORKER), MAX_CHUNK_SIZE), 1)
    chunks = [files[start : start + size] for start in range(0, len(files), size)]
    workers: list[Process] = []
    pipes: list[Any] = []
    try:
        with _interrupts_blocked():
            for _ in range(processes):
                parent_end, worker_end = Pipe()
                worker = Process(target=_worker_main, args=(job, worker_end), daemon=True)
                worker.start()
                worker_end.close()
                workers.append(worker)
                pipes.append(parent_end)
        for results, error in _dispatch(chunks, pipes):
            yield from results
            if error is not None:
                raise error
    finally:
        for worker in workers:
            worker.kill()
        for worker in workers:
            worker.join()


def _dispatch(chunks: Sequence[Sequence[str]], pipes: list[Any]) -> Iterator[_ChunkResult]:
    """Hands each chunk to an idle worker, and yields the results in the order of the chunks."""
    idle = list(pipes)
    busy: dict[Any, int] = {}  # The number of the chunk that each pipe's worker has.
    finished: dict[int, _ChunkResult] = {}  # by the number of the chunk
    max_pending = MAX_PENDING_PER_WORKER * len(pipes)
    next_to_send = 0
    next_to_yield = 0
    while next_to_yield < len(chunks):
        while idle and next_to_send < min(next_to_yield + max_pending, len(chunks)):
            pipe = idle.pop()
            busy[pipe] = next_to_send
            with suppress(OSError):  # If the worker is gone, reading its pipe will tell.
                pipe.send(chunks[next_to_send])
            next_to_send += 1
        if next_to_yield in finished:
            yield finished.pop(next_to_yield)
            next_to_yield += 1
            continue
        ready: list[Any] = wait(busy)
        for pipe in ready:
            number = busy.pop(pipe)
            try:
                finished[number] = pipe.recv()
                idle.append(pipe)
            except (EOFError, OSError):
                where = f"at {escape(chunks[number][0])} or soon after"
                error = OSError(f"a worker was stopped {where}, perhaps for want of memory")
                finished[number] = _ChunkResult([], error)


@contextmanager
def _interrupts_blocked() -> Iterator[None]:
    """Blocks Ctrl-C. A new worker inherits that, and so is safe until it can ignore the signal."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    old_mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, old_mask)


def _worker_main(job: Callable[[str], object], pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # On Ctrl-C, the parent ends its workers.
    Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(_run_chunk(job, pipe.recv()))


def _run_chunk(job: Callable[[str], object], files: Sequence[str]) -> _ChunkResult:
    results = []
    try:
        for file in files:
            results.append(job(file))
    except Exception as error:
        # Pickling drops a traceback, but keeps a note.
        error.add_note(traceback.format_exc())
        return _ChunkResult(results, plugins.as_plugin_error(error) or error)
    return _ChunkResult(results, None)


def _exit_with_parent() -> None:
    """A parent that is killed cannot end its workers, so each worker watches for that."""
    if parent := parent_process():
        parent.join()
        os._exit(1)
