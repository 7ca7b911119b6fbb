"""The workbench's HTTP server, which listens only on loopback.

- `GET /api/start` gives what the page needs at first: the examples, the methods and the formats.
- `POST /api/TOPIC` answers a question. See `answers` for the topics.
- Any other path is a file in `static/`.
"""

from __future__ import annotations

import json
import mimetypes
import os
import socket
import threading
import webbrowser
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from lrkit.workbench.answers import TOPICS
from lrkit.workbench.examples import Example, menu
from lrkit.workbench.guard import Guard
from lrkit.workbench.worker import Worker

DEFAULT_PORT = 8642
MAX_REQUEST_BYTES = 2_000_000

# The fields of `answers.Question` that are strings.
_TEXT_FIELDS = ("grammar", "grammarName", "format", "method", "input", "text")


def make_app(opened: Example | None, port: int, worker: Worker) -> Starlette:
    """`opened` has the files that the command line named, if any."""
    choices = {
        kind: sorted(entry_points(group=f"lrkit.{kind}").names) for kind in ("methods", "formats")
    }
    start_json = json.dumps({"opened": opened, "examples": menu(), **choices})

    async def start(_: Request) -> Response:
        return Response(start_json, media_type="application/json")

    async def ask(request: Request) -> Response:
        if request.path_params["topic"] not in TOPICS:
            raise HTTPException(404)
        answer = await worker.ask(request.path_params["topic"], await _read_question(request))
        return Response(answer, media_type="application/json")

    # A browser runs a module only if it has this type, and Windows may have registered another.
    mimetypes.add_type("text/javascript", ".js")
    return Starlette(
        routes=[
            Route("/api/start", start),
            Route("/api/{topic}", ask, methods=["POST"]),
            Mount("/", StaticFiles(directory=Path(__file__).with_name("static"), html=True)),
        ],
        middleware=[Middleware(Guard, port=port)],
    )


async def _read_question(request: Request) -> dict[str, Any]:
    """The arguments of a `Question`. Any other keys in the request are dropped."""
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_REQUEST_BYTES:
            raise HTTPException(
                413, f"The texts are past the limit of {MAX_REQUEST_BYTES // 10**6} MB."
            )
    try:
        fields = json.loads(body)
        question = {key: fields.get(key, "") for key in _TEXT_FIELDS}
        state = fields.get("state")
    except (ValueError, AttributeError, RecursionError):
        raise HTTPException(400, "A question is a JSON object.") from None
    are_texts = all(isinstance(value, str) for value in question.values())
    if not (are_texts and isinstance(state, int | None)):
        raise HTTPException(400, "A question has texts, and a number for its state.")
    return question | {"state": state}


def _listen(port: int | None) -> socket.socket:
    """With no port given, it takes the default one, or any free one if that is in use."""
    try:
        return socket.create_server(("127.0.0.1", DEFAULT_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return socket.create_server(("127.0.0.1", 0))
        cause = os.strerror(error.errno or 0)
        raise OSError(f"cannot listen on port {port}: {cause}; choose another") from None


class _Server(uvicorn.Server):
    """Stops the worker when it shuts down."""

    def __init__(self, app: Starlette, worker: Worker) -> None:
        super().__init__(
            uvicorn.Config(
                app, log_level="warning", ws="none", lifespan="off", timeout_graceful_shutdown=2
            )
        )
        self.worker = worker

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self.worker.closed = True  # Otherwise the shutdown would wait for a slow answer.
        await super().shutdown(sockets)
        await self.worker.stop()


def serve(opened: Example | None, port: int | None, open_browser: bool, time_limit: float) -> None:
    """Runs the workbench until it is interrupted."""
    listener = _listen(port)
    _, port = listener.getsockname()
    address = f"http://127.0.0.1:{port}/"
    print(f"The workbench is at {address} (Ctrl-C stops it)", flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    worker = Worker(time_limit)
    _Server(make_app(opened, port, worker), worker).run([listener])
