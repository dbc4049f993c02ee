"""What load balancers and monitors ask."""

import asyncio
from importlib.metadata import version

from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from db.errors import DatabaseUnavailable
from resolvers.errors import Refused
from server import metrics
from server.credentials import context_of

VERSION = version("shipgraph")
_PATIENCE_SECONDS = 5


async def _heartbeat(request: Request) -> Response:
    try:
        async with asyncio.timeout(_PATIENCE_SECONDS):
            await request.state.context.database.ping()
    except (DatabaseUnavailable, TimeoutError):
        return JSONResponse({"status": "error", "checks": {"database": "error"}}, 503)
    return JSONResponse({"status": "ok", "checks": {"database": "ok"}})


async def _is_alive(request: Request) -> Response:
    return JSONResponse({"status": "ok"})


async def _version(request: Request) -> Response:
    return JSONResponse({"name": "shipgraph", "version": VERSION})


async def _metrics(request: Request) -> Response:
    if request.state.context.policy.private:
        try:
            (await context_of(request)).require_reader()
        except Refused as refusal:
            return PlainTextResponse(str(refusal), 401, {"WWW-Authenticate": "Bearer"})
        except DatabaseUnavailable:
            return PlainTextResponse("The database cannot be reached.", 503)
    body, media = metrics.exposition()
    return Response(body, media_type=media)


ROUTES = [
    Route("/metrics", _metrics),
    Route("/__heartbeat__", _heartbeat),
    Route("/__lbheartbeat__", _is_alive),
    Route("/__version__", _version),
]
