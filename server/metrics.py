"""Prometheus metrics. Their labels come from our own routes and schema, so no caller can multiply them."""

import os
import time
from collections.abc import Awaitable
from functools import cache

from graphql import DocumentNode, FieldNode, get_operation_ast
from prometheus_client import (
    CONTENT_TYPE_LATEST,
    REGISTRY,
    CollectorRegistry,
    Counter,
    Histogram,
    generate_latest,
)
from prometheus_client.multiprocess import MultiProcessCollector

from server import tracing
from server.errors import Json

SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"
_BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10)
_REQUESTS = Counter("shipgraph_requests", "HTTP requests.", ["route", "status"])
_OPERATIONS = Histogram(
    "shipgraph_operation_seconds", "GraphQL operations, REST's too.", ["operation", "code"], buckets=_BUCKETS
)
_requests, _operations = cache(_REQUESTS.labels), cache(_OPERATIONS.labels)


def count_request(route: str, status: int) -> None:
    _requests(route, status).inc()


async def observed(document: DocumentNode, name: str | None, running: Awaitable[Json]) -> Json:
    """Time and trace an operation under the name of its first root field."""
    operation = (
        document.definitions[0] if len(document.definitions) == 1 else get_operation_ast(document, name)
    )
    first = getattr(getattr(operation, "selection_set", None), "selections", [None])[0]
    label, began = first.name.value if isinstance(first, FieldNode) else "other", time.perf_counter()
    with tracing.span(label):
        reply = await running
    code = reply["errors"][0]["extensions"]["code"] if "errors" in reply else "OK"
    _operations(label, code).observe(time.perf_counter() - began)
    return reply


def exposition() -> tuple[bytes, str]:
    """The metrics of all this server's workers, and their media type."""
    if SHARED_FOLDER not in os.environ:
        return generate_latest(REGISTRY), CONTENT_TYPE_LATEST
    registry = CollectorRegistry()
    MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    return generate_latest(registry), CONTENT_TYPE_LATEST
