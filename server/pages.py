"""Serving the browser pages."""

from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from web import pages


def graphiql() -> Response:
    return _response(pages.graphiql())


async def _dashboard(request: Request) -> Response:
    return _response(pages.dashboard())


def _response(page: pages.Page) -> Response:
    return HTMLResponse(page.html, headers={"Content-Security-Policy": page.policy, "Vary": "Accept"})


ROUTES = [Route("/", _dashboard), Mount("/static", StaticFiles(directory=pages.STATIC))]
