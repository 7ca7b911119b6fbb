"""Refuses requests that do not come from the workbench's own page.

Listening only on loopback is not enough, because any web site can make a browser send requests there.
Such a request has that site in its Origin header. If the site has pointed its own host name at
127.0.0.1, which is called DNS rebinding, the request has that name in its Host header.
"""

from __future__ import annotations

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

# With these, the page can load nothing from another site, and no other site can embed it.
_RESPONSE_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


class Guard:
    """ASGI middleware that checks each request, and adds the headers above to each response."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self.app = app
        names = ("127.0.0.1", "localhost")
        self.allowed_hosts = {f"{name}:{port}" for name in names}
        if port == 80:  # A browser leaves out the default port.
            self.allowed_hosts.update(names)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_RESPONSE_HEADERS)
            await send(message)

        app = self.app
        if scope["type"] != "lifespan":
            headers = Headers(scope=scope)
            host = headers.get("host", "")
            if host not in self.allowed_hosts:
                app = PlainTextResponse("the workbench answers only at its own address", 403)
            elif headers.get("origin", f"http://{host}") != f"http://{host}":
                app = PlainTextResponse("the workbench answers only its own page", 403)
        await app(scope, receive, send_with_headers)
