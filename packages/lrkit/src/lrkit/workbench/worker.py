"""Answers in a process of its own, which can be stopped when a build or a pattern runs away."""

from __future__ import annotations

import asyncio
import contextlib
import json
import os
import signal
import subprocess
import sys
from typing import Any

PATIENCE = 1.5  # seconds for which work on an outdated text may hold up a newer one
MEMORY_LIMIT = 3 << 30
MAX_ANSWER = 200 << 20


def _failure(message: str) -> bytes:
    return json.dumps({"failed": message}).encode()


class Worker:
    def __init__(self, time_limit: float) -> None:
        self.time_limit = time_limit
        self.process: asyncio.subprocess.Process | None = None
        self.turn = asyncio.Lock()
        self.closed = False
        self.latest: object = None  # the texts of the newest question

    async def ask(self, topic: str, question: dict[str, Any]) -> bytes:
        """The answer, as JSON."""
        self.latest = texts = [question[key] for key in ("grammar", "format", "method", "input")]
        async with self.turn:
            if texts != self.latest or self.closed:
                return b'{"outdated": true}'
            exchange = asyncio.ensure_future(self._exchange(topic, question))
            waited = 0.0
            while not (await asyncio.wait([exchange], timeout=0.1))[0]:
                waited += 0.1
                outdated = self.closed or (waited > PATIENCE and texts != self.latest)
                if outdated or waited > self.time_limit:
                    exchange.cancel()
                    await self.stop()
                    if outdated:
                        return b'{"outdated": true}'
                    return _failure(
                        f"Stopped: this took more than {self.time_limit:g} s. The automaton may be "
                        "too large, or a pattern may backtrack. --time-limit allows longer."
                    )
            if line := exchange.result():
                return line
            await self.stop()
            return _failure("Stopped: this needs more memory than the workbench allows.")

    async def _exchange(self, topic: str, question: dict[str, Any]) -> bytes:
        if self.process is None:
            self.process = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", "-m", "lrkit.workbench.worker", str(self.time_limit)),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                limit=MAX_ANSWER,
                env={**os.environ, "LRKIT_NO_CACHE": "1"},  # each keystroke is another grammar
                start_new_session=True,  # so that its Graphviz ends with it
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


def _end_in(seconds: float) -> None:
    """Ends a runaway even if the server was killed outright. 0 calls that off."""
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_REAL, seconds)


def _serve(time_limit: float) -> None:
    """One question a line in, one answer a line out."""
    from lrkit.workbench.answers import Question, answer

    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError):  # a lower limit is in force
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
    for line in sys.stdin.buffer:
        topic, question = json.loads(line)
        _end_in(2 * time_limit + 5)
        try:
            reply = json.dumps(answer(topic, Question(**question))).encode()
        except MemoryError:
            return
        except Exception as error:  # the page must outlive any one question
            reply = _failure(f"lrkit failed on this: {type(error).__name__}: {error}")
        _end_in(0)
        sys.stdout.buffer.write(reply + b"\n")
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve(float(sys.argv[1]))
