"""Bugzilla's REST API."""

from starlette.routing import BaseRoute

from rest_compat.graph import Graph


def routes(graph: Graph) -> list[BaseRoute]:
    return []
