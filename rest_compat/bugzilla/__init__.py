"""Bugzilla's REST API."""

from starlette.routing import BaseRoute

from rest_compat.bugzilla import attachments, bugs, comments, groups, installation, products, users
from rest_compat.bugzilla.endpoint import mounted
from rest_compat.graph import Graph


def routes(graph: Graph) -> list[BaseRoute]:
    # The first URL that fits wins, so `bug/comment/{id}` must come before `bug/{id}/...`.
    urls = installation.URLS | users.URLS | groups.URLS | products.URLS | comments.URLS | attachments.URLS
    return [*mounted(graph, urls | bugs.URLS)]
