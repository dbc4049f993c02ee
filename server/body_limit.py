"""Refusing bodies that are too large. Starlette's own limit does not tell the caller what it is."""

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LARGEST_BODY = 32 * 2**20
_MESSAGE = f"The body is larger than the limit of {LARGEST_BODY // 2**20} MiB."


class TooLarge(HTTPException):
    def __init__(self) -> None:
        super().__init__(413, _MESSAGE)


class BodyLimit:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            if not received and _declared_length(scope) > LARGEST_BODY:
                raise TooLarge
            message = await receive()
            received += len(message.get("body", b""))
            if received > LARGEST_BODY:
                raise TooLarge
            return message

        await self._app(scope, receive_within_limit, send)


def _declared_length(scope: Scope) -> int:
    return next(
        (int(value) for name, value in scope["headers"] if name == b"content-length" and value.isdigit()), 0
    )


async def refusal(request: Request, error: Exception) -> Response:
    """Under the keys in which each of our APIs has its errors."""
    if request.url.path == "/graphql":
        return JSONResponse({"errors": [{"message": _MESSAGE, "extensions": {"code": "BAD_REQUEST"}}]}, 413)
    return JSONResponse({"error": True, **dict.fromkeys(("message", "detail", "exception"), _MESSAGE)}, 413)
