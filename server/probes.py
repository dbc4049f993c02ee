"""What load balancers and monitors ask."""

import asyncio
from importlib.metadata import version

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from db.errors import DatabaseUnavailable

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


ROUTES = [
    Route("/__heartbeat__", _heartbeat),
    Route("/__lbheartbeat__", _is_alive),
    Route("/__version__", _version),
]
