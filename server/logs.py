"""The log, and the id that ties a request's lines and errors together."""

import logging
import re
import secrets
import time
from contextvars import ContextVar
from urllib.parse import quote

from starlette.types import ASGIApp, Message, Receive, Scope, Send

log = logging.getLogger("shipgraph")
request_id: ContextVar[str] = ContextVar("request_id", default="-")
_TOKEN = re.compile("/subscription/.*", re.DOTALL)  # a recipient's credential


def configure(level: str) -> None:
    if not log.handlers:
        handler = logging.StreamHandler()
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        log.addHandler(handler)
    log.setLevel(level.upper())


class RequestLog:
    """Logs each request, without its query string: old clients put credentials there."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        id_, began, status = secrets.token_hex(8), time.perf_counter(), 500
        request_id.set(id_)

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [
                    *message.get("headers", ()),
                    (b"x-request-id", id_.encode()),
                    (b"x-content-type-options", b"nosniff"),
                ]
            await send(message)

        try:
            await self._app(scope, receive, send_with_id)
        finally:
            is_quiet = scope["path"].startswith("/__") and status == 200  # probes come every few seconds
            level = logging.DEBUG if is_quiet else logging.INFO
            if log.isEnabledFor(level):
                milliseconds = 1000 * (time.perf_counter() - began)
                path = quote(_TOKEN.sub("/subscription/...", scope["path"]), safe="/:@+,", errors="replace")
                log.log(level, "%s %s %s %d %.1f ms", id_, scope["method"], path, status, milliseconds)
