"""`/graphql`, as the GraphQL over HTTP specification has it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import orjson
from graphql import DocumentNode, OperationType, get_operation_ast
from starlette.requests import Request
from starlette.responses import Response

from db.errors import DatabaseUnavailable
from resolvers.errors import Code, Refused
from rest_compat.media import best_match, media_type
from server import errors, executor, pages
from server.credentials import context_of
from server.errors import Json

JSON = "application/json"
GRAPHQL_JSON = "application/graphql-response+json"
HTML = "text/html"
_OPTIONAL = {"operationName": str, "variables": dict, "extensions": dict}


class Parameters(NamedTuple):
    query: str
    variables: Json
    operation_name: str | None


class BadRequest(Exception):
    def __init__(self, status: int, message: str, headers: Mapping[str, str] | None = None) -> None:
        self.status, self.headers = status, headers
        self.reply = {"errors": errors.from_exception(Refused.because(Code.BAD_REQUEST, message))}


async def endpoint(request: Request) -> Response:
    accept = request.headers.get("accept", "")
    is_visit = request.method != "POST" and "query" not in request.query_params
    if is_visit and best_match(accept, (JSON, GRAPHQL_JSON, HTML)) == HTML:
        return pages.graphiql()
    media = best_match(accept, (JSON, GRAPHQL_JSON))
    try:
        if media is None:
            raise BadRequest(406, f"Accept {JSON} or {GRAPHQL_JSON}.")
        reply = await _answer(request)
    except BadRequest as refusal:
        return _response(refusal.reply, refusal.status, media or JSON, refusal.headers)
    except Refused as refusal:
        return _response(
            {"errors": errors.from_exception(refusal)}, 401, media, {"WWW-Authenticate": "Bearer"}
        )
    except DatabaseUnavailable as outage:
        return _response({"errors": errors.from_exception(outage)}, 503, media, {"Retry-After": "1"})
    return _response(reply, 400 if "data" not in reply and media == GRAPHQL_JSON else 200, media)


async def _answer(request: Request) -> Json:
    is_post = request.method == "POST"
    query, variables, operation_name = _checked(await _from_body(request) if is_post else _from_url(request))
    try:
        document = executor.prepare(query)
    except executor.BadDocument as fault:
        return fault.reply
    if not is_post and _is_mutation(document, operation_name):
        raise BadRequest(405, "Send a mutation by POST.", {"Allow": "POST"})
    return await executor.run(document, await context_of(request), variables, operation_name)


def _is_mutation(document: DocumentNode, name: str | None) -> bool:
    operation = get_operation_ast(document, name)
    return operation is not None and operation.operation is OperationType.MUTATION


async def _from_body(request: Request) -> Any:
    # Any site can make a browser post a form or plain text, with the Basic credentials that it remembers.
    if media_type(request.headers.get("content-type", "")) != JSON:
        raise BadRequest(415, f"Send the request as {JSON}.")
    return _decoded("The body", await request.body())


def _from_url(request: Request) -> Json:
    given = {name: text for name, text in request.query_params.items() if text}
    return given | {n: _decoded(f"`{n}`", given[n]) for n in ("variables", "extensions") if n in given}


def _decoded(what: str, text: str | bytes) -> Any:
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError as error:
        raise BadRequest(400, f"{what} is not JSON: {error}.") from None


def _checked(given: Any) -> Parameters:
    if not isinstance(given, dict):
        raise BadRequest(400, "The body must be one JSON object.")
    if not isinstance(given.get("query"), str):
        raise BadRequest(400, "`query` must be given, as a string.")
    for name, kind in _OPTIONAL.items():
        if not isinstance(given.get(name), kind | None):
            raise BadRequest(400, f"`{name}` must be {'a string' if kind is str else 'an object'} or null.")
    return Parameters(given["query"], given.get("variables") or {}, given.get("operationName") or None)


def _response(
    reply: Json, status: int, media: str | None, headers: Mapping[str, str] | None = None
) -> Response:
    all_headers = {"Cache-Control": "no-store", "Vary": "Accept", **(headers or {})}
    return Response(orjson.dumps(reply), status, all_headers, f"{media}; charset=utf-8")
