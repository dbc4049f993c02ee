"""What all of Balrog's admin URLs share: reading the request, running operations, and errors."""

import json
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from rest_compat import bodies
from rest_compat.balrog import csrf
from rest_compat.balrog.fields import Fields
from rest_compat.graph import Error, Failed, Graph, Json

Handler: TypeAlias = Callable[..., Awaitable[Response]]  # takes a `Call`, and the URL's parameters by name
Urls: TypeAlias = dict[str, dict[str, Handler]]

_METHODS = ("GET", "POST", "PUT", "DELETE", "PATCH")
_STATUSES = {
    "UNAUTHENTICATED": 401, "NOT_FOUND": 404, "FORBIDDEN": 403, "READ_ONLY": 403, "NOT_ALLOWED": 405,
    "RATE_LIMITED": 429, "INTERNAL": 500, "UNAVAILABLE": 503,
}  # fmt: skip
# GraphQL's names for fields, where Balrog's differ.
OLD_NAMES = {
    "buildId": "buildID", "updateType": "update_type", "dataVersion": "data_version", "blob": "data",
    "baseDataVersion": "data_version", "schemaVersion": "schema_version", "revisionId": "change_id",
    "limits": "options", "signoffsRequired": "signoffs_required", "telemetryProduct": "telemetry_product",
    "telemetryChannel": "telemetry_channel", "telemetryUptake": "telemetry_uptake",
}  # fmt: skip


@dataclass
class Call:
    graph: Graph
    request: Request
    fields: Fields

    async def read(self, operation: str, /, **variables: Any) -> Any:
        return await self.graph.one(self.request, f"Balrog{operation}", **variables)

    async def found(self, what: str, operation: str, /, **variables: Any) -> Json:
        value: Json | None = await self.read(operation, **variables)
        if value is None:
            raise missing(what)
        return value

    async def nodes(self, operation: str, /, **variables: Any) -> list[Json]:
        return await self.graph.nodes(self.request, f"Balrog{operation}", **variables)

    async def write(self, operation: str, /, **variables: Any) -> Json:
        """Run a mutation. If a field could not even be read, it runs dry, to find what else is wrong."""
        own = self.fields.errors
        try:
            payload = await self.graph.mutate(
                self.request, f"Balrog{operation}", dryRun=bool(own), **variables
            )
        except Failed as failure:
            errors = [
                error._replace(field=OLD_NAMES.get(error.field or "", error.field))
                for error in failure.errors
            ]
            if not own or failure.code in ("UNAUTHENTICATED", "NOT_FOUND"):
                raise Failed(*errors) from None
            unread = {*self.fields.faults, *(OLD_NAMES.get(name) for name in self.fields.faults)}
            own += [error for error in errors if error.code == "INVALID" and error.field not in unread]
        if own:
            raise Failed(*own)
        return payload

    def check_fields(self) -> None:
        if self.fields.faults:
            raise Failed(*self.fields.errors)

    def versioned(self, body: Any, data_version: int, indent: int | None = None) -> Response:
        headers = {"X-Data-Version": str(data_version), "X-CSRF-Token": csrf.issue(self.request)}
        return Response(json.dumps(body, indent=indent, sort_keys=True), 200, headers, "application/json")


def missing(what: str) -> Failed:
    return Failed(Error("NOT_FOUND", f"There is no {what}."))


def reply(body: Any, status: int = 200) -> Response:
    return Response(json.dumps(body), status, media_type="application/json")


def new_version(written: Json, status: int = 200) -> Response:
    return reply({"new_data_version": written["data_version"]}, status)


def distinct(rows: list[Json], column: str) -> Response:
    values = list(dict.fromkeys(row[column] for row in rows if row[column] is not None))
    return reply({"count": len(values), column: values})


def mounted(graph: Graph, urls: Urls) -> list[Route]:
    return [
        Route(prefix + path, _endpoint(graph, handlers), methods=list(_METHODS))
        for path, handlers in urls.items()
        for prefix in ("", "/api")
    ]


def _endpoint(graph: Graph, handlers: Mapping[str, Handler]) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        try:
            if (handler := handlers.get(request.method.replace("HEAD", "GET"))) is None:
                raise Failed(Error("NOT_ALLOWED", f"This URL takes {', '.join(handlers)}."))
            return await handler(Call(graph, request, await _fields(request)), **request.path_params)
        except Failed as failure:
            return _refusal(await _signed_out(graph, request, failure) or failure, handlers)

    return endpoint


async def _fields(request: Request) -> Fields:
    if request.method not in ("POST", "PUT"):
        return Fields(request.query_params)
    is_form = bodies.content_type(request) in bodies.FORMS
    fields = Fields(dict(await bodies.form_items(request)) if is_form else await bodies.json_object(request))
    if csrf.is_demanded(request) and not csrf.is_valid(request, fields.raw("csrf_token")):
        fields.refuse("csrf_token", "A form needs a CSRF token from /csrf_token, at most an hour old.")
    return fields


async def _signed_out(graph: Graph, request: Request, failure: Failed) -> Failed | None:
    """Not being signed in comes before every other fault."""
    if failure.code in ("UNAUTHENTICATED", "UNAVAILABLE"):
        return None
    try:
        await require_login(graph, request)
    except Failed as refusal:
        return refusal
    return None


async def require_login(graph: Graph, request: Request) -> str:
    if (viewer := await graph.one(request, "BalrogViewer")) is None:
        raise Failed(Error("UNAUTHENTICATED", "Sign in, with an API key or a password."))
    return str(viewer["login"])


def _refusal(failure: Failed, handlers: Mapping[str, Handler]) -> Response:
    body: Json = {}
    for error in failure.errors:
        if field := "data" if error.code == "READ_ONLY" else error.field if error.code == "INVALID" else None:
            body.setdefault(field, []).append(error.message)
    named = (
        f"{e.field}: {e.message}" if e.code == "INVALID" and e.field else e.message for e in failure.errors
    )
    text = " ".join(dict.fromkeys(named)).replace("dataVersion", "data_version")
    response = reply(body | {"exception": text}, _STATUSES.get(failure.code, 400))
    if response.status_code == 401:
        response.headers["WWW-Authenticate"] = 'Basic realm="shipgraph"'
    elif response.status_code == 405:
        response.headers["Allow"] = ", ".join(handlers)
    elif response.status_code in (429, 503):
        response.headers["Retry-After"] = str(failure.errors[0].retry_after or 1)
    return response
