import base64
import hashlib
import json
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.support.postgres import run_sql
from tests.support.process import ROOT

VIEWER = "{ viewer { login } }"
MUTATION = """mutation {
    feedbackSubmit(input: {product: "Lantern", happy: true, description: "Hi"}) { errors { code } }
}"""


def basic(login, password, encoding="utf-8"):
    return {"Authorization": "Basic " + base64.b64encode(f"{login}:{password}".encode(encoding)).decode()}


@pytest.mark.skipif(not (ROOT / "web/node_modules/graphql-http").exists(), reason="needs Node")
def test_all_of_the_graphql_http_audit_passes(site, processes):
    server = processes.serve(SHIPGRAPH_DATABASE_URL=site.url)

    printed = subprocess.check_output(
        ["node", Path(__file__).with_name("audit.mjs"), f"{server.url}/graphql"]
    )

    results = json.loads(printed)
    assert [result for result in results if result["status"] != "ok"] == []
    assert len(results) == 61


@pytest.mark.parametrize(
    ("method", "options", "status"),
    [
        ("GET", {"params": {"query": MUTATION}}, 405),
        ("POST", {"data": {"query": MUTATION}}, 415),
        ("POST", {"files": {"query": (None, MUTATION)}}, 415),
        (
            "POST",
            {"content": json.dumps({"query": MUTATION}), "headers": {"Content-Type": "text/plain"}},
            415,
        ),
    ],
)
def test_a_mutation_that_another_site_could_send_is_refused(site, method, options, status):
    site.load("products", [{"product_name": "Lantern"}])

    assert site.anonymous.request(method, "/graphql", **options).status_code == status
    assert site.anonymous.query("{ feedback { totalCount } }") == {"totalCount": 0}


@pytest.mark.parametrize(
    "body",
    [
        {"query": "{ nonsense }"},
        {"query": "{" * 5000},
        {"query": "{" + "a{" * 2000 + "b" + "}" * 2001},
        {"query": "query ($n: Int) { bugs(first: $n) { totalCount } }", "variables": {"n": "x"}},
        {"query": VIEWER, "variables": {"deep": json.loads("[" * 100 + "]" * 100)}},
        {"query": VIEWER, "operationName": "Missing"},
        {"query": '{ crashes(filter: {dateProcessed: {gt: "0000-01-01"}}) { totalCount } }'},
    ],
)
def test_a_bad_document_or_variable_is_a_bad_request(shared_site, body):
    reply = shared_site.anonymous.post(
        "/graphql", json=body, headers={"Accept": "application/graphql-response+json"}
    )

    assert reply.status_code == 400
    assert [error["extensions"] for error in reply.json()["errors"]] == [{"code": "BAD_REQUEST"}]
    assert "data" not in reply.json()


def test_only_listed_origins_may_call(site):
    site.restart(cors_origins="https://app.example.org/, http://localhost:5173")

    def preflight(origin):
        asked = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization"}
        reply = site.anonymous.request("OPTIONS", "/graphql", headers={"Origin": origin, **asked})
        return reply.status_code, reply.headers.get("Access-Control-Allow-Origin")

    assert preflight("https://app.example.org") == (200, "https://app.example.org")
    assert preflight("https://other.example.org") == (400, None)


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
def test_basic_takes_a_password_or_a_key(site, encoding):
    key = site.command("user", "add", "Ana", "--password-stdin", stdin="très: secret\n").split()[-1]

    for secret in ("très: secret", key):
        reply = site.anonymous.post(
            "/graphql", json={"query": VIEWER}, headers=basic("ana", secret, encoding)
        )
        assert reply.json() == {"data": {"viewer": {"login": "Ana"}}}


@pytest.mark.parametrize(
    "headers",
    [
        {"Authorization": "Bearer sg_wrong"},
        {"Authorization": "Basic !!!"},
        {"Authorization": "Digest x"},
        basic("nobody", "guess"),
        basic("a\0b", "c"),
    ],
)
def test_wrong_credentials_are_not_taken_for_none(shared_site, headers):
    reply = shared_site.anonymous.post("/graphql", json={"query": VIEWER}, headers=headers)

    assert (reply.status_code, reply.json()["errors"][0]["extensions"]) == (401, {"code": "UNAUTHENTICATED"})


def test_an_unexpected_error_is_masked_and_logged_with_the_request_id(site, caplog):
    run_sql(site.url, "ALTER TABLE feedback RENAME TO mislaid")

    reply = site.anonymous.post("/graphql", json={"query": "{ feedback { totalCount } }"})

    request_id = reply.headers["X-Request-Id"]
    [error] = reply.json()["errors"]
    assert error["extensions"] == {"code": "INTERNAL", "requestId": request_id}
    assert "relation" not in reply.text
    assert request_id in caplog.text
    assert 'relation "feedback" does not exist' in caplog.text


def test_the_probes_tell_a_lost_database_from_a_dead_server(site, postgres):
    assert site.anonymous.get("/__heartbeat__").json() == {"status": "ok", "checks": {"database": "ok"}}
    [(name,)] = run_sql(site.url, "SELECT current_database()")
    postgres.run(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
    postgres.run(f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'")

    assert site.anonymous.get("/__heartbeat__").status_code == 503
    assert site.anonymous.get("/__lbheartbeat__").status_code == 200
    assert site.anonymous.get("/__version__").json() == {"name": "shipgraph", "version": "0.1.0"}
    for query in ("{ bugs { totalCount } }", "{ bugs { nodes { id } } }", MUTATION):
        reply = site.anonymous.post("/graphql", json={"query": query})
        assert (reply.status_code, reply.headers["Retry-After"]) == (503, "1")
        assert reply.json()["errors"][0]["extensions"] == {"code": "UNAVAILABLE"}

    postgres.run(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
    assert site.anonymous.get("/__heartbeat__").status_code == 200


def test_a_kept_statement_outlives_its_connection(site, postgres):
    query = "{ bugs { nodes { id } } }"
    assert [site.anonymous.column(query) for _ in range(3)] == [[]] * 3
    [(name,)] = run_sql(site.url, "SELECT current_database()")
    postgres.run(f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'")

    assert [site.anonymous.column(query) for _ in range(3)] == [[]] * 3


def test_many_more_requests_than_connections_all_get_their_turn(site, admin):
    site.restart(pool_size=2)
    site.load("products", [{"product_name": "Lantern"}])
    posting = """mutation {
        feedbackSubmit(input: {product: "Lantern", happy: true, description: "Hi"}) { errors { code } }
    }"""
    queries = ["{ bugs { nodes { id } } }", posting, "{ crashGroups(by: []) { nodes { count } } }"] * 20

    with ThreadPoolExecutor(12) as threads:
        answers = list(threads.map(admin.query, queries))

    assert answers == [{"nodes": []}, {"errors": []}, {"nodes": [{"count": 0}]}] * 20
    assert admin.query("{ feedback { totalCount } }") == {"totalCount": 20}


def persisted(query):
    return {"persistedQuery": {"version": 1, "sha256Hash": hashlib.sha256(query.encode()).hexdigest()}}


def test_a_document_sent_once_can_be_named_by_its_hash(shared_site):
    query = "query Persisted($n: Int) { bugs(first: $n) { totalCount } }"
    by_hash = {"extensions": json.dumps(persisted(query)), "variables": '{"n": 1}'}
    answer = {"data": {"bugs": {"totalCount": 0}}}

    [unknown] = shared_site.anonymous.get("/graphql", params=by_hash).json()["errors"]
    sent = shared_site.anonymous.post("/graphql", json={"query": query, "extensions": persisted(query)})

    assert unknown == {
        "message": "PersistedQueryNotFound",
        "extensions": {"code": "PERSISTED_QUERY_NOT_FOUND"},
    }
    assert sent.json() == answer
    assert shared_site.anonymous.get("/graphql", params=by_hash).json() == answer
    assert shared_site.anonymous.post("/graphql", json={"extensions": persisted(query)}).json() == answer


def test_a_persisted_mutation_still_needs_post(site):
    site.anonymous.post("/graphql", json={"query": MUTATION, "extensions": persisted(MUTATION)})

    assert (
        site.anonymous.get("/graphql", params={"extensions": json.dumps(persisted(MUTATION))}).status_code
        == 405
    )


@pytest.mark.parametrize(
    "extensions",
    [
        persisted("{ another }"),
        {"persistedQuery": "text"},
        {"persistedQuery": {"version": 1}},
        {"persistedQuery": persisted(VIEWER)["persistedQuery"] | {"version": 2}},
    ],
)
def test_a_wrong_hash_is_refused(shared_site, extensions):
    reply = shared_site.anonymous.post("/graphql", json={"query": VIEWER, "extensions": extensions})

    assert (reply.status_code, reply.json()["errors"][0]["extensions"]) == (400, {"code": "BAD_REQUEST"})


def test_too_many_wrong_passwords_get_429(site):
    site.restart(rate_limits=True)

    replies = [
        site.anonymous.post("/graphql", json={"query": VIEWER}, auth=("ana", "guess")) for _ in range(11)
    ]

    assert [reply.status_code for reply in replies] == [401] * 10 + [429]
