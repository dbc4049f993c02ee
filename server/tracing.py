"""OpenTelemetry traces. They cost next to nothing until an endpoint is configured."""

import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from opentelemetry import propagate, trace
from starlette.datastructures import Headers
from starlette.types import Scope

from server.settings import BadSettings

_ENDPOINTS = ("OTEL_EXPORTER_OTLP_ENDPOINT", "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT")
_NO_SPAN = nullcontext(trace.INVALID_SPAN)
_tracer: trace.Tracer | None = None


@contextmanager
def exporting() -> Iterator[None]:
    global _tracer
    if not any(map(os.environ.get, _ENDPOINTS)):
        yield
        return
    provider = _provider()
    _tracer = provider.get_tracer("shipgraph")
    try:
        yield
    finally:
        _tracer = None
        provider.shutdown()


def request_span(scope: Scope) -> AbstractContextManager[trace.Span]:
    if _tracer is None:
        return _NO_SPAN
    parent = propagate.extract(Headers(scope=scope))
    # An exception's text may be personal, so it stays in the log.
    return _tracer.start_as_current_span(
        scope["method"], parent, trace.SpanKind.SERVER, record_exception=False, set_status_on_exception=False
    )


def span(name: str) -> AbstractContextManager[trace.Span]:
    return (
        _tracer.start_as_current_span(name, record_exception=False, set_status_on_exception=False)
        if _tracer
        else _NO_SPAN
    )


def _provider() -> Any:
    try:
        from opentelemetry.exporter.otlp.proto.http.trace_exporter import OTLPSpanExporter
        from opentelemetry.sdk.resources import Resource
        from opentelemetry.sdk.trace import TracerProvider
        from opentelemetry.sdk.trace.export import BatchSpanProcessor
    except ImportError:
        raise BadSettings("Traces need more packages. Install shipgraph[otel].") from None
    provider = TracerProvider(
        resource=Resource.create({"service.name": os.environ.get("OTEL_SERVICE_NAME", "shipgraph")})
    )
    provider.add_span_processor(BatchSpanProcessor(OTLPSpanExporter()))
    return provider
