"""Computes the answers in a child process, which can be killed if a build or a pattern takes too long.

`Worker` is the server's side. The child is this same module, run as a program. It reads a question
from each line of its standard input, and writes the answer as a line of its standard output, in JSON.
"""

from __future__ import annotations

import asyncio
import contextlib
import json
import os
import signal
import subprocess
import sys
from typing import Any

# For so many seconds, work on an outdated text may delay a newer question. Killing the child at once
# would be slower on the whole, since a new one has to start and to build its parser again.
OUTDATED_GRACE = 1.5
POLL_INTERVAL = 0.1  # seconds
MEMORY_LIMIT = 3 << 30  # The child's address space, in bytes.
MAX_ANSWER_BYTES = 200 << 20

# The answer to a question whose texts have since been edited.
_OUTDATED = b'{"outdated": true}'


def _failure(message: str) -> bytes:
    return json.dumps({"failed": message}).encode()


class Worker:
    """Passes questions to the child, one at a time, and starts a new child whenever it needs one."""

    def __init__(self, time_limit: float) -> None:
        self.time_limit = time_limit  # For one answer, in seconds.
        self.process: asyncio.subprocess.Process | None = None
        self.lock = asyncio.Lock()
        self.closed = False  # Whether the server is shutting down.
        self.latest_texts: object = None  # The texts of the newest question.

    async def ask(self, topic: str, question: dict[str, Any]) -> bytes:
        """The answer, as JSON."""
        self.latest_texts = texts = [
            question[key] for key in ("grammar", "format", "method", "input")
        ]
        async with self.lock:
            if texts != self.latest_texts or self.closed:
                return _OUTDATED
            exchange = asyncio.ensure_future(self._exchange(topic, question))
            waited = 0.0
            while True:
                done, _ = await asyncio.wait([exchange], timeout=POLL_INTERVAL)
                if done:
                    break
                waited += POLL_INTERVAL
                outdated = self.closed or (waited > OUTDATED_GRACE and texts != self.latest_texts)
                if outdated or waited > self.time_limit:
                    exchange.cancel()
                    await self.stop()
                    if outdated:
                        return _OUTDATED
                    return _failure(
                        f"Stopped: this took more than {self.time_limit:g} s. The automaton may be "
                        "too large, or a pattern may backtrack. --time-limit allows longer."
                    )
            if line := exchange.result():
                return line
            await self.stop()
            return _failure("Stopped: this needs more memory than the workbench allows.")

    async def _exchange(self, topic: str, question: dict[str, Any]) -> bytes:
        """Sends a question and reads its answer. That is empty if the child died or said too much."""
        if self.process is None:
            self.process = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", "-m", "lrkit.workbench.worker", str(self.time_limit)),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                limit=MAX_ANSWER_BYTES,
                env={**os.environ, "LRKIT_NO_CACHE": "1"},  # Each edit makes a new grammar.
                start_new_session=True,  # `stop` can then kill any Graphviz that it runs.
            )
        assert self.process.stdin and self.process.stdout
        try:
            self.process.stdin.write(json.dumps([topic, question]).encode() + b"\n")
            await self.process.stdin.drain()
            return await self.process.stdout.readline()
        except (OSError, ValueError):
            return b""

    async def stop(self) -> None:
        process, self.process = self.process, None
        if process is not None:
            with contextlib.suppress(ProcessLookupError):
                if sys.platform == "win32":
                    process.kill()
                else:
                    os.killpg(process.pid, signal.SIGKILL)
            await process.wait()


def _set_deadline(seconds: float) -> None:
    """Makes this process end after so long, even if the server has been killed. 0 cancels that."""
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_REAL, seconds)


def _answer_questions(time_limit: float) -> None:
    """The child's main loop."""
    from lrkit.workbench.answers import Question, answer

    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError):  # A lower limit is already in force.
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
    for line in sys.stdin.buffer:
        topic, question = json.loads(line)
        _set_deadline(2 * time_limit + 5)  # The server, if it is alive, acts well before this.
        try:
            reply = json.dumps(answer(topic, Question(**question))).encode()
        except MemoryError:
            return
        except Exception as error:  # A bug in one answer must not stop the workbench.
            reply = _failure(f"lrkit failed on this: {type(error).__name__}: {error}")
        _set_deadline(0)
        sys.stdout.buffer.write(reply + b"\n")
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    _answer_questions(float(sys.argv[1]))
