import time
from concurrent.futures import ThreadPoolExecutor

import graphql
import pytest

from server.executor import limits
from tests.support import rows
from tests.support.network import relayed
from tests.support.postgres import locked, run_sql, waiting
from tests.support.process import eventually
from tests.support.site import recorded_sql

COMMENTS = """query ($bugs: Int = 10000, $comments: Int) { bugs(first: $bugs) { nodes { ...Talk } } }
    fragment Talk on Bug { ... { comments(first: $comments) { edges { node { id text number created } } } } }"""
DOUBLING = "{ bug(id: 1) { ...F0 } } fragment F30 on Bug { id }" + "".join(
    f"fragment F{n} on Bug {{ ...F{n + 1} ... {{ ...F{n + 1} }} }}" for n in range(30)
)
COUNT = "{ feedback { totalCount } }"
SUBMIT = 'feedbackSubmit(input: {product: "Lantern", happy: true, description: "Hi"})'


def nested(depth):
    return "{ bug(id: 1) {" + "duplicateOf {" * (depth - 2) + "id" + "}" * depth


def aliased(count):
    return "{" + " ".join(f"a{n}: __typename" for n in range(count)) + "}"


@pytest.mark.parametrize(
    ("query", "variables", "message"),
    [
        (nested(21), {}, "depth is 21; the limit is 20."),
        (aliased(501), {}, "number of aliases is 501; the limit is 500."),
        (DOUBLING, {}, "number of fields is 1,073,741,825; the limit is 5,000."),
        (COMMENTS, {}, "cost is 5,020,002; the limit is 5,000,000."),
        (COMMENTS, {"comments": None}, "cost is 5,020,002; the limit is 5,000,000."),
        (COMMENTS, {"bugs": 200, "comments": 10_000}, "cost is 10,000,402; the limit is 5,000,000."),
    ],
)
def test_too_much_is_refused_by_name_before_any_sql(shared_site, query, variables, message):
    with recorded_sql() as statements:
        reply = shared_site.anonymous.reply(query, **variables)

    [error] = reply["errors"]
    assert message in error["message"]
    assert error["extensions"] == {"code": "BAD_REQUEST"}
    assert ("data" in reply, statements) == (False, [])


@pytest.mark.parametrize(
    ("query", "variables"),
    [
        (nested(20), {}),
        (aliased(500), {}),
        (COMMENTS, {"comments": 99}),
        (COMMENTS, {"bugs": 10, "comments": 10_000}),
        (graphql.get_introspection_query(True, True, True, True, True), {}),
    ],
)
def test_what_is_within_the_limits_runs(shared_site, query, variables):
    assert shared_site.anonymous.reply(query, **variables).keys() == {"data"}


def test_a_negative_page_does_not_offset_the_cost(shared_site):
    query = COMMENTS.replace("{ bugs(", "{ no: bugs(first: -99999) { nodes { ...Talk } } bugs(")

    assert shared_site.anonymous.failure(query) == {"code": "BAD_REQUEST"}


@pytest.mark.parametrize(
    "query", [COUNT, "{ feedback { nodes { id } } }", f"mutation {{ {SUBMIT} {{ __typename }} }}"]
)
def test_a_slow_statement_is_cancelled(site, monkeypatch, query):
    site.load("products", [{"product_name": "Lantern"}])
    site.anonymous.query(query)
    before = site.anonymous.query(COUNT)

    with locked(site.url, "feedback"), monkeypatch.context() as patch:
        patch.setattr(limits, "STATEMENT_SECONDS", 0.2)
        reply = site.anonymous.post("/graphql", json={"query": query})
        eventually(lambda: waiting(site.url) == 0)

    assert reply.status_code == 503
    assert reply.json()["errors"][0]["message"] == "The database took longer than the limit of 0.2 seconds."
    assert site.anonymous.query(COUNT) == before


def test_a_connection_that_has_fallen_silent_fails_one_request_and_no_more(site, monkeypatch):
    with relayed(site.url) as relay, site:
        site.restart(database_url=relay.url, pool_size=1, background_work=False)
        for _ in range(3):
            site.anonymous.query(COUNT)

        relay.silence()
        with monkeypatch.context() as patch:
            patch.setattr(limits, "STATEMENT_SECONDS", 0.2)
            assert site.anonymous.failure(COUNT) == {"code": "UNAVAILABLE"}

        assert site.anonymous.query(COUNT) == {"totalCount": 0}


def test_a_command_may_take_its_time(site, monkeypatch):
    site.load("products", [{"product_name": "Lantern"}])
    monkeypatch.setattr(limits, "STATEMENT_SECONDS", 0.01)

    with ThreadPoolExecutor(1) as thread, locked(site.url, "feedback"):
        loading = thread.submit(site.load, "feedback", [rows.feedback()])
        eventually(lambda: waiting(site.url))
        time.sleep(0.1)

    loading.result()
    assert run_sql(site.url, "SELECT count(*) FROM feedback") == [(1,)]


def test_a_request_that_finds_no_free_connection_is_told_to_retry(site, monkeypatch):
    monkeypatch.setattr("db.lending.WAIT_SECONDS", 1)
    site.restart(pool_size=1)

    with ThreadPoolExecutor(1) as thread, locked(site.url, "feedback"):
        first = thread.submit(site.anonymous.query, COUNT)
        eventually(lambda: waiting(site.url))
        reply = site.anonymous.post("/graphql", json={"query": "{ bugs { totalCount } }"})

    assert (reply.status_code, reply.headers["Retry-After"]) == (503, "1")
    assert first.result() == {"totalCount": 0}


def test_a_mutation_that_has_succeeded_is_not_invited_again(site, monkeypatch):
    site.load("products", [{"product_name": "Lantern"}])
    monkeypatch.setattr(limits, "STATEMENT_SECONDS", 1)
    query = f"mutation {{ {SUBMIT} {{ feedback {{ product {{ components {{ id }} }} }} }} }}"

    with locked(site.url, "components"):
        reply = site.anonymous.post("/graphql", json={"query": query})

    assert (reply.status_code, reply.json()["errors"][0]["extensions"]) == (200, {"code": "UNAVAILABLE"})
    assert run_sql(site.url, "SELECT count(*) FROM feedback") == [(1,)]
