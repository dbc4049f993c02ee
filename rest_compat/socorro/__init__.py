"""Socorro's middleware and collector."""

from starlette.routing import BaseRoute

from rest_compat.graph import Graph
from rest_compat.socorro import campaigns, collector, daily, products, reports, search
from rest_compat.socorro.calls import route

SERVICES = search.SERVICES | reports.SERVICES | daily.SERVICES | products.SERVICES | campaigns.SERVICES


def routes(graph: Graph) -> list[BaseRoute]:
    return [collector.route(graph), route(graph, SERVICES)]
