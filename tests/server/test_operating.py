import json
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import httpx
import pytest
from opentelemetry.proto.collector.trace.v1.trace_service_pb2 import ExportTraceServiceRequest
from prometheus_client.parser import text_string_to_metric_families

from tests.support.process import COMMAND, eventually


def test_the_log_is_json_and_the_metrics_add_up_over_workers(site, processes):
    server = processes.serve("--workers", "2", SHIPGRAPH_DATABASE_URL=site.url)
    with httpx.Client(
        base_url=server.url, trust_env=False, headers={"Connection": "close"}, timeout=60
    ) as client:
        replies = [
            client.get("/graphql", params={"query": f"query Q{n} {{ bugs {{ totalCount }} }}"})
            for n in range(40)
        ]
        client.get("/api/rules/7?secret=canary")

    def samples():
        families = text_string_to_metric_families(server.http.get("/metrics").text)
        return {
            (s.name, *(value for _, value in sorted(s.labels.items()))): s.value
            for f in families
            for s in f.samples
        }

    eventually(lambda: samples().get(("shipgraph_requests_total", "/api/rules/{key}", "401")) == 1)
    assert samples()["shipgraph_requests_total", "/graphql", "200"] == 40
    assert samples()["shipgraph_operation_seconds_count", "OK", "bugs"] == 40
    lines = [json.loads(line) for line in server.log.read_text().splitlines() if line.startswith("{")]
    [line] = [line for line in lines if line.get("request_id") == replies[0].headers["X-Request-Id"]]
    assert (line["level"], line["method"], line["path"], line["status"]) == ("info", "GET", "/graphql", 200)
    assert "canary" not in server.log.read_text()


def test_traces_reach_a_collector(site, monkeypatch):
    spans = []

    class Collector(BaseHTTPRequestHandler):
        def do_POST(self):
            sent = ExportTraceServiceRequest.FromString(self.rfile.read(int(self.headers["Content-Length"])))
            spans.extend(
                span
                for resource in sent.resource_spans
                for scope in resource.scope_spans
                for span in scope.spans
            )
            self.send_response(200)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Collector) as collector:
        threading.Thread(target=collector.serve_forever, daemon=True).start()
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("OTEL_EXPORTER_OTLP_ENDPOINT", f"http://127.0.0.1:{collector.server_port}")
        site.anonymous.get("/api/v1/feedback/", headers={"traceparent": f"00-{'ab' * 16}-{'cd' * 8}-01"})
        site.__exit__()
        collector.shutdown()

    assert [(span.name, span.trace_id.hex()) for span in spans] == [
        ("feedback", "ab" * 16),
        ("GET /api/v1/feedback/", "ab" * 16),
    ]


def test_a_worker_takes_over_the_background_work(site, processes):
    site.restart(background_work=False)
    site.anonymous.post("/submit", files={"ProductName": (None, "Lantern")})

    with subprocess.Popen(
        [*COMMAND, "worker"], env=processes.environment | {"SHIPGRAPH_DATABASE_URL": site.url}
    ) as worker:
        try:
            eventually(lambda: site.anonymous.query("{ crashes { totalCount } }") == {"totalCount": 1})
        finally:
            worker.terminate()

    assert worker.returncode == 0


@pytest.mark.parametrize("path", ["/graphql", "/api/releases", "/rest/bug", "/api/v1/feedback/"])
@pytest.mark.parametrize("is_declared", [True, False])
def test_a_body_that_is_too_large_is_refused_with_the_limit(shared_site, path, is_declared):
    body = bytes(32 * 2**20 + 1)

    reply = shared_site.anonymous.post(
        path, content=body if is_declared else iter([body]), headers={"Content-Type": "application/json"}
    )

    assert reply.status_code == 413
    assert "The body is larger than the limit of 32 MiB." in reply.text
