"""Only the explorer's own page may use it.

Any site that the user visits can send requests to this machine, or point its own name at it.
"""

import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

# Any port, since a tunnel may give it another.
_LOCAL_HOST = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?")
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self' data:;"
        " style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'none';"
        " frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        fault = None if scope["type"] == "lifespan" else _fault(Headers(scope=scope))
        app = PlainTextResponse(fault, 403) if fault else self._app
        await app(scope, receive, with_headers)


def _fault(headers: Headers) -> str | None:
    host = headers.get("host", "").lower()
    if not _LOCAL_HOST.fullmatch(host):
        return "The explorer answers only as 127.0.0.1 or localhost."
    if headers.get("origin", f"http://{host}").lower() != f"http://{host}":
        return "The explorer answers only its own page."
    return None
