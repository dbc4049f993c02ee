"""Balrog's admin API and its update service."""

from starlette.routing import BaseRoute

from rest_compat.balrog import history, releases, rules, scheduled, signoffs, updates, users
from rest_compat.balrog.calls import mounted
from rest_compat.graph import Graph


def routes(graph: Graph) -> list[BaseRoute]:
    urls = rules.URLS | releases.URLS | users.URLS | signoffs.URLS | scheduled.URLS | history.URLS
    return [updates.route(graph), *mounted(graph, urls)]
