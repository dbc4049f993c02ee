"""Bugzilla's REST API."""

from starlette.routing import BaseRoute

from rest_compat.bugzilla import attachments, bugs, comments, groups, installation, products, users
from rest_compat.bugzilla.endpoint import mounted
from rest_compat.graph import Graph

# The first URL that fits wins, so `bug/comment/{id}` must come before `bug/{id}/...`.
URLS = (
    installation.URLS
    | users.URLS
    | groups.URLS
    | products.URLS
    | comments.URLS
    | attachments.URLS
    | bugs.URLS
)


def routes(graph: Graph) -> list[BaseRoute]:
    return [*mounted(graph, URLS)]
