"""The explorer's routes. The server keeps no scenario, and leaves all work to two processes."""

import asyncio
import mimetypes
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress
from pathlib import Path

from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import Receive, Scope, Send

from workbench.core import limits
from workbench.explorer.guard import Guard
from workbench.explorer.lanes import Lane
from workbench.explorer.messages import Question
from workbench.explorer.starts import Start, starts_by_topic
from workbench.report.html import environment

_MOST_IN_BODY = 6 * limits.EXPLORER_BYTES + 100_000  # JSON may spell a byte with six.
_TOO_LARGE = f"The scenario is larger than the explorer's limit of {limits.EXPLORER_BYTES:,} bytes."


def application(first: Start, plugins: Sequence[Path]) -> Starlette:
    # A long job has a process of its own, so that the answers keep coming.
    quick, long = Lane(plugins, is_long=False), Lane(plugins, is_long=True)
    topics = starts_by_topic(first)
    page = environment("explorer").get_template("page.jinja").render(first=first, topics=topics)
    mimetypes.add_type("text/javascript", ".js")  # Windows may call it plain text.

    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        async with quick, long:
            yield

    async def home(_: Request) -> Response:
        return HTMLResponse(page)

    async def ask(request: Request) -> Response:
        question = await _question(request)
        if isinstance(question, Response):
            return question
        return _Replies(long if question.is_long else quick, question)

    routes = [
        Route("/", home),
        Route("/ask", ask, methods=["POST"]),
        Mount("/static", StaticFiles(directory=Path(__file__).with_name("static"))),
    ]
    return Starlette(routes=routes, middleware=[Middleware(Guard)], lifespan=lifespan)


async def _question(request: Request) -> Question | Response:
    if request.headers.get("content-type", "").partition(";")[0] != "application/json":
        return PlainTextResponse("A question is sent as application/json.", 415)
    body = bytearray()
    with suppress(ClientDisconnect):
        async for part in request.stream():
            body += part
            if len(body) > _MOST_IN_BODY:
                return PlainTextResponse(_TOO_LARGE, 413)
    try:
        question = Question.model_validate_json(body)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"])) or "body"
        return PlainTextResponse(f"The question's {place} is wrong: {first['msg']}.", 400)
    is_too_large = question.size > limits.EXPLORER_BYTES
    return PlainTextResponse(_TOO_LARGE, 413) if is_too_large else question


class _Replies(Response):
    """Each is sent as it comes. To cancel the work, the page hangs up."""

    def __init__(self, lane: Lane, question: Question) -> None:
        super().__init__(media_type="application/x-ndjson")
        del self.headers["content-length"]
        self._lane, self._question = lane, question

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def reply(line: bytes) -> None:
            with suppress(OSError):  # The page has hung up, which `receive` is about to say.
                await send({"type": "http.response.body", "body": line, "more_body": bool(line)})

        await send({"type": "http.response.start", "status": 200, "headers": self.raw_headers})
        work = asyncio.ensure_future(self._lane.ask(self._question, reply))
        hung_up = asyncio.ensure_future(receive())
        with suppress(asyncio.CancelledError):  # as at Ctrl-C
            await asyncio.wait([work, hung_up], return_when=asyncio.FIRST_COMPLETED)
        hung_up.cancel()
        work.cancel()
        with suppress(asyncio.CancelledError):
            await work
        await reply(b"")
