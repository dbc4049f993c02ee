"""What is recorded of each request: a line in the log, a count and a trace."""

import logging
import random
import re
import time
from urllib.parse import quote

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from server import metrics, tracing
from server.logs import log, request_id

_TOKEN = re.compile("/subscription/.*", re.DOTALL)  # a mail recipient's credential


class Observing:
    """Leaves out the query string: old clients put credentials there."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        id_, began, status = random.randbytes(8).hex(), time.perf_counter(), 500
        request_id.set(id_)
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                ours = ((b"x-request-id", id_.encode()), (b"x-content-type-options", b"nosniff"))
                message["headers"] = [*message.get("headers", ()), *ours]
            await send(message)

        with tracing.request_span(scope) as span:
            try:
                await self._app(scope, receive, send_with_id)
            finally:
                route = getattr(scope.get("route"), "path", "other")
                metrics.count_request(route, status)
                if span.is_recording():
                    span.update_name(f"{scope['method']} {route}")
                    span.set_attributes(
                        {"http.route": route, "http.response.status_code": status, "request.id": id_}
                    )
                _log(scope, status, time.perf_counter() - began)


def _log(scope: Scope, status: int, seconds: float) -> None:
    # Probes come every few seconds.
    is_quiet = scope["path"].startswith(("/__", "/metrics")) and status == 200
    level = logging.DEBUG if is_quiet else logging.INFO
    if log.isEnabledFor(level):
        path = quote(_TOKEN.sub("/subscription/...", scope["path"]), safe="/:@+,", errors="replace")
        fields = {"method": scope["method"], "path": path, "status": status, "ms": round(1000 * seconds, 1)}
        log.log(level, "%(method)s %(path)s %(status)d %(ms).1f ms", fields, extra={"fields": fields})
