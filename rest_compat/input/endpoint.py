"""`/api/v1/feedback/`: its methods, errors and headers."""

import json
from collections.abc import Mapping
from contextlib import suppress

import orjson
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from rest_compat.graph import Failed, Graph, Json
from rest_compat.input import listing, posting
from rest_compat.media import media_type, parameters

_ALLOWED = "GET, HEAD, POST, OPTIONS"
_METHODS = ["GET", "POST", "OPTIONS", "PUT", "PATCH", "DELETE"]  # the last three, to refuse them our way
_STATUSES = {
    "INVALID": 400, "BAD_REQUEST": 400, "UNAUTHENTICATED": 401, "FORBIDDEN": 403, "RATE_LIMITED": 429,
    "UNAVAILABLE": 503,
}  # fmt: skip
_WIDEST_INDENT = 8


def routes(graph: Graph) -> list[BaseRoute]:
    async def endpoint(request: Request) -> Response:
        try:
            return await _answer(graph, request)
        except Failed as failure:
            return _refusal(request, failure)

    return [Route(path, endpoint, methods=_METHODS) for path in ("/api/v1/feedback", "/api/v1/feedback/")]


async def _answer(graph: Graph, request: Request) -> Response:
    match request.method:
        case "GET" | "HEAD":
            return _reply(request, 200, await listing.answer(graph, request))
        case "POST" if media_type(request.headers.get("content-type", "")) == "application/json":
            return _reply(request, 201, await posting.answer(graph, request))
        case "POST":
            return _reply(request, 415, {"detail": "Send the feedback as application/json."})
        case "OPTIONS":
            asked = request.headers.get("access-control-request-headers", "Content-Type")
            allowed = {"Access-Control-Allow-Methods": _ALLOWED, "Access-Control-Allow-Headers": asked}
            return _reply(request, 200, {}, {"Allow": _ALLOWED, **allowed})
    return _reply(request, 405, {"detail": f"{request.method} is not allowed here."}, {"Allow": _ALLOWED})


def _refusal(request: Request, failure: Failed) -> Response:
    body: Json = {}
    for error in failure.errors:
        if error.code == "INVALID" and error.field:
            body.setdefault(error.field, []).append(error.message)
    status, headers = _STATUSES.get(failure.code, 500), {}
    if status in (429, 503):
        headers["Retry-After"] = str(failure.errors[0].retry_after or 1)
    if status == 401:
        headers["WWW-Authenticate"] = "Bearer"
    return _reply(request, status, body or {"detail": str(failure)}, headers)


def _reply(request: Request, status: int, body: Json, headers: Mapping[str, str] | None = None) -> Response:
    cors = {"Access-Control-Allow-Origin": "*", "Access-Control-Expose-Headers": "Retry-After"}
    text = _as_json(body, _indent(request.headers.get("accept", "")))
    return Response(text, status, {**cors, "Vary": "Accept", **(headers or {})}, "application/json")


def _as_json(body: Json, indent: int | None) -> str | bytes:
    if indent is None:
        with suppress(orjson.JSONEncodeError):  # a refusal may quote a lone surrogate
            return orjson.dumps(body)
    return json.dumps(body, indent=indent)


def _indent(accept: str) -> int | None:
    for entry in accept.split(",") if ";" in accept else ():
        try:
            return min(max(int(parameters(entry)["indent"]), 0), _WIDEST_INDENT) or None
        except (KeyError, ValueError):
            continue
    return None
