"""Lets in only the workbench's own page: other sites can reach loopback through a browser too."""

from __future__ import annotations

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


class Guard:
    def __init__(self, app: ASGIApp, port: int) -> None:
        self.app = app
        endings = [f":{port}", *[""] * (port == 80)]
        self.hosts = {host + ending for host in ("127.0.0.1", "localhost") for ending in endings}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        app = self.app
        if scope["type"] != "lifespan":
            headers = Headers(scope=scope)
            host = headers.get("host", "")
            if host not in self.hosts:
                app = PlainTextResponse("the workbench answers only at its own address", 403)
            elif headers.get("origin", f"http://{host}") != f"http://{host}":
                app = PlainTextResponse("the workbench answers only its own page", 403)
        await app(scope, receive, send_with_headers)
