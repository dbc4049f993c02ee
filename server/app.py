"""The ASGI app."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from typing import Any

from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route, WebSocketRoute
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

from server import body_limit, graphql_http, graphql_ws, pages, probes, process, rest
from server.observing import Observing
from server.settings import Settings


def create_app(settings: Settings | None = None) -> Starlette:
    """The whole server. It opens its database when it starts, and closes it when it stops."""
    settings = settings or Settings.from_environment()

    @asynccontextmanager
    async def lifespan(app: Starlette) -> AsyncIterator[dict[str, Any]]:
        async with process.running(settings, works=settings.background_work) as context:
            yield {"context": context}

    middleware = [Middleware(Observing), Middleware(body_limit.BodyLimit)]
    if settings.trusted_proxies:
        proxy_headers: Any = ProxyHeadersMiddleware  # uvicorn has its own types for ASGI
        middleware.append(Middleware(proxy_headers, trusted_hosts=list(settings.trusted_proxies)))
    routes: list[Any] = [
        _graphql_route(settings),
        WebSocketRoute("/graphql", partial(graphql_ws.serve, origins=settings.cors_origins)),
        *probes.ROUTES,
        *pages.ROUTES,
        *rest.routes(),
    ]
    return Starlette(
        # They are tried in turn, and most requests are update checks.
        routes=sorted(routes, key=lambda route: not route.path.startswith("/update/")),
        middleware=middleware,
        exception_handlers={ClientDisconnect: _nobody_listens, body_limit.TooLarge: body_limit.refusal},
        lifespan=lifespan,
    )


def _graphql_route(settings: Settings) -> Route:
    cors = Middleware(
        CORSMiddleware,
        allow_origins=settings.cors_origins,
        allow_methods=["GET", "POST"],
        allow_headers=["*"],
        expose_headers=["X-Request-Id", "Retry-After"],
    )
    return Route("/graphql", graphql_http.endpoint, methods=["GET", "POST", "OPTIONS"], middleware=[cors])


async def _nobody_listens(request: Request, error: Exception) -> Response:
    return Response(status_code=400)
