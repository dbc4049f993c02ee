"""What all of `/bpapi/` shares: finding the service, running operations, and errors."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any, TypeAlias
from urllib.parse import quote

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from rest_compat import bodies
from rest_compat.graph import Error, Failed, Graph, Json
from rest_compat.media import as_json
from rest_compat.socorro.parameters import Parameters, bad

Service: TypeAlias = Callable[["Call"], Awaitable[Any]]  # gives JSON, or a whole response
# By the segments that a path begins with. One that ends in `:name` takes the next segment as that parameter.
Services: TypeAlias = dict[str, dict[str, Service]]

LARGEST_PAGE = 10_000
_IMPLEMENTATIONS = ("postgresql", "pg", "elasticsearch", "es")
_STATUSES = {
    "UNAUTHENTICATED": 401, "FORBIDDEN": 403, "NOT_FOUND": 404, "NOT_ALLOWED": 405, "NOT_YET": 408,
    "ALREADY_EXISTS": 409, "CONFLICT": 409, "RATE_LIMITED": 429, "INTERNAL": 500, "UNAVAILABLE": 503,
}  # fmt: skip


@dataclass
class Call:
    graph: Graph
    request: Request
    given: Parameters
    form: list[tuple[str, str]]

    async def read(self, operation: str, /, **variables: Any) -> Any:
        return await self.graph.one(self.request, f"Socorro{operation}", **variables)

    async def nodes(self, operation: str, /, **variables: Any) -> list[Json]:
        return await self.graph.nodes(self.request, f"Socorro{operation}", **variables)

    async def write(self, operation: str, /, **variables: Any) -> Json:
        return await self.graph.mutate(self.request, f"Socorro{operation}", **variables)

    async def window(
        self, operation: str, offset: int, size: int, /, **variables: Any
    ) -> tuple[list[Json], int]:
        """Some rows of a connection, and its total. The operation takes `$first`, `$after`, `$rows` and `$total`."""
        nodes: list[Json] = []
        after, total = None, None
        while True:
            first = min(offset or size - len(nodes), LARGEST_PAGE)
            page = await self.read(
                operation, first=first, after=after, rows=not offset, total=total is None, **variables
            )
            nodes += page.get("nodes", ())
            total, after = page.get("totalCount", total), page["pageInfo"]["endCursor"]
            offset -= first if offset else 0
            if not page["pageInfo"]["hasNextPage"] or (not offset and len(nodes) >= size):
                return nodes, total

    async def groups(
        self, filter_: Json, by: list[str], *, offset: int = 0, size: int | None = None, **options: Any
    ) -> Json:
        """Groups of crashes: all of them, unless a size is given."""
        nodes: list[Json] = []
        while True:
            first = LARGEST_PAGE if size is None else min(size - len(nodes), LARGEST_PAGE)
            page: Json = await self.read(
                "Groups", filter=filter_, by=by, first=first, offset=offset + len(nodes), **options
            )
            nodes += page["nodes"]
            if len(page["nodes"]) < LARGEST_PAGE or len(nodes) == size:
                return page | {"nodes": nodes}


def hits(rows: list[Any], total: int | None = None) -> Json:
    return {"hits": rows, "total": len(rows) if total is None else total}


def spaced(instant: str | None) -> str | None:
    return instant and str(datetime.fromisoformat(instant).replace(tzinfo=None))


def missing(what: str) -> Failed:
    return Failed(Error("NOT_FOUND", f"There is no {what}."))


def reply(body: Any, status: int = 200) -> Response:
    return Response(as_json(body), status, media_type="application/json")


def route(graph: Graph, services: Services) -> Route:
    longest_first = sorted(
        ((name.split("/"), handlers) for name, handlers in services.items()), key=lambda each: -len(each[0])
    )

    async def answer(request: Request) -> Any:
        raw_path = quote(request.scope["raw_path"].partition(b"?")[0], safe="/%+")
        segments = raw_path.partition("/bpapi/")[2].split("/")
        for parts, handlers in longest_first:
            fixed = [part for part in parts if not part.startswith(":")]
            if segments[: len(fixed)] == fixed:
                if (service := handlers.get(request.method.replace("HEAD", "GET"))) is None:
                    raise Failed(Error("NOT_ALLOWED", f"This service takes {', '.join(handlers)}."))
                form = await bodies.form_items(request) if request.method in ("POST", "PUT") else []
                _refuse_other_sites(request)
                rest = [part[1:] for part in parts[len(fixed) :]] + segments[len(fixed) :]
                return await service(
                    Call(graph, request, _checked(Parameters.from_segments(rest, form)), form)
                )
        raise missing("such service")

    async def endpoint(request: Request) -> Response:
        try:
            result = await answer(request)
            response = result if isinstance(result, Response) else reply(result)
        except Failed as failure:
            response = _refusal(failure)
        except OverflowError:
            response = reply({"message": "The parameters' dates and durations run off the calendar."}, 400)
        response.headers["X-Api-Impl"] = "postgresql"
        return response

    return Route("/bpapi/{rest:path}", endpoint, methods=["GET", "POST", "PUT", "DELETE"])


def _checked(given: Parameters) -> Parameters:
    if given.text("force_api_impl") not in ("", *_IMPLEMENTATIONS):
        raise bad("force_api_impl", f"must be one of: {', '.join(_IMPLEMENTATIONS)}")
    return given


def _refuse_other_sites(request: Request) -> None:
    """Any site can make a browser post a form, with the Basic credentials that it remembers."""
    headers = request.headers
    is_foreign = "origin" in headers and headers["origin"].partition("://")[2] != headers.get("host")
    if (
        request.method == "POST"
        and is_foreign
        and headers.get("authorization", "").lower().startswith("basic")
    ):
        raise Failed(Error("FORBIDDEN", "A page of another site may not post with Basic credentials."))


def _refusal(failure: Failed) -> Response:
    named = (
        e.message if not e.field or e.field in e.message else f"{e.field}: {e.message}"
        for e in failure.errors
    )
    response = reply({"message": " ".join(dict.fromkeys(named))}, _STATUSES.get(failure.code, 400))
    if response.status_code == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    elif response.status_code in (429, 503):
        response.headers["Retry-After"] = str(failure.errors[0].retry_after or 1)
    return response
