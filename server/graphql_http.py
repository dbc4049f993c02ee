"""`/graphql`, as the GraphQL over HTTP specification has it."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import orjson
from graphql import DocumentNode, FieldNode, OperationDefinitionNode, OperationType, get_operation_ast
from starlette.requests import Request
from starlette.responses import Response

from db.errors import DatabaseUnavailable
from resolvers.errors import Code, Refused
from rest_compat.media import best_match, media_type
from server import errors, executor, pages
from server.credentials import context_of
from server.errors import Json
from server.persisted_queries import PersistedQueries, hash_of

JSON = "application/json"
GRAPHQL_JSON = "application/graphql-response+json"
HTML = "text/html"
_OPTIONAL = {"query": str, "operationName": str, "variables": dict, "extensions": dict}
# Apollo's clients know this by its message and its code.
_UNKNOWN_HASH = {
    "errors": [{"message": "PersistedQueryNotFound", "extensions": {"code": "PERSISTED_QUERY_NOT_FOUND"}}]
}
_RETRY = {"Retry-After": "1"}

_persisted = PersistedQueries()


class Parameters(NamedTuple):
    query: str | None
    digest: str | None
    variables: Json
    operation_name: str | None


class BadRequest(Exception):
    def __init__(self, status: int, message: str, headers: Mapping[str, str] | None = None) -> None:
        self.status, self.headers = status, headers
        self.reply = {"errors": errors.from_exception(Refused.because(Code.BAD_REQUEST, message))}


async def endpoint(request: Request) -> Response:
    accept = request.headers.get("accept", "")
    is_visit = request.method != "POST" and not {"query", "extensions"} & request.query_params.keys()
    if is_visit and best_match(accept, (JSON, GRAPHQL_JSON, HTML)) == HTML:
        return pages.graphiql()
    media = _media(accept)
    try:
        if media is None:
            raise BadRequest(406, f"Accept {JSON} or {GRAPHQL_JSON}.")
        return await _answer(request, media)
    except BadRequest as refusal:
        return _response(refusal.reply, refusal.status, media or JSON, refusal.headers)
    except Refused as refusal:
        if wait := refusal.problems[0].retry_after:  # too many wrong passwords
            return _response(
                {"errors": errors.from_exception(refusal)}, 429, media, {"Retry-After": str(wait)}
            )
        return _response(
            {"errors": errors.from_exception(refusal)}, 401, media, {"WWW-Authenticate": "Bearer"}
        )
    except DatabaseUnavailable as outage:
        return _response({"errors": errors.from_exception(outage)}, 503, media, _RETRY)


@lru_cache(maxsize=64)
def _media(accept: str) -> str | None:
    return best_match(accept, (JSON, GRAPHQL_JSON))


async def _answer(request: Request, media: str) -> Response:
    is_post = request.method == "POST"
    given = _checked(await _from_body(request) if is_post else _from_url(request))
    query = _persisted.find(given.digest or "") if given.query is None else given.query
    if query is None:
        return _response(_UNKNOWN_HASH, 200, media)
    refused = 400 if media == GRAPHQL_JSON else 200
    try:
        document = executor.prepare(query)
    except executor.BadDocument as fault:
        return _response(fault.reply, refused, media)
    if given.digest:
        _persisted.remember(given.digest, query)
    if not is_post and _mutation(document, given.operation_name):
        raise BadRequest(405, "Send a mutation by POST.", {"Allow": "POST"})
    context = await context_of(request)
    reply = await executor.run(document, context, given.variables, given.operation_name, limit_cost=True)
    if "errors" in reply and _is_worth_retrying(reply["errors"], _mutation(document, given.operation_name)):
        return _response(reply, 503, media, _RETRY)
    return _response(reply, 200 if "data" in reply else refused, media)


def _mutation(document: DocumentNode, name: str | None) -> OperationDefinitionNode | None:
    operation = get_operation_ast(document, name)
    return operation if operation and operation.operation is OperationType.MUTATION else None


def _is_worth_retrying(failures: list[Json], mutation: OperationDefinitionNode | None) -> bool:
    """A 503 invites the whole request again, so it is not for one in which a mutation has succeeded."""
    paths = [each.get("path", ()) for each in failures if each["extensions"]["code"] == Code.UNAVAILABLE]
    if mutation is None:
        return bool(paths)
    first, *others = mutation.selection_set.selections
    return isinstance(first, FieldNode) and not others and any(len(path) == 1 for path in paths)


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
    for name, kind in _OPTIONAL.items():
        if not isinstance(given.get(name), kind | None):
            raise BadRequest(400, f"`{name}` must be {'a string' if kind is str else 'an object'} or null.")
    query, persisted = given.get("query"), (given.get("extensions") or {}).get("persistedQuery")
    if query is None and persisted is None:
        raise BadRequest(400, "`query` must be given, as a string.")
    digest = None if persisted is None else _digest(persisted, query)
    return Parameters(query, digest, given.get("variables") or {}, given.get("operationName") or None)


def _digest(persisted: Any, query: str | None) -> str:
    digest = persisted.get("sha256Hash") if isinstance(persisted, dict) else None
    if not isinstance(digest, str) or persisted.get("version") != 1:
        raise BadRequest(400, "`persistedQuery` must have `version` 1 and a `sha256Hash`.")
    if query is not None and digest.lower() != hash_of(query):
        raise BadRequest(400, "`sha256Hash` is not the hash of `query`.")
    return digest.lower()


def _response(
    reply: Json, status: int, media: str | None, headers: Mapping[str, str] | None = None
) -> Response:
    all_headers = {"Cache-Control": "no-store", "Vary": "Accept", **(headers or {})}
    return Response(orjson.dumps(reply), status, all_headers, f"{media}; charset=utf-8")
