"""Serving the browser pages."""

from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from web import pages


def graphiql() -> Response:
    page = pages.graphiql()
    return HTMLResponse(page.html, headers={"Content-Security-Policy": page.policy, "Vary": "Accept"})


async def _home(request: Request) -> Response:
    return RedirectResponse("graphql")


ROUTES = [Route("/", _home), Mount("/static", StaticFiles(directory=pages.STATIC))]
