import asyncio
from contextlib import contextmanager

import pytest
from gql import Client, gql
from gql.transport.websockets import WebsocketsTransport
from starlette.websockets import WebSocketDisconnect

from tests.support import rollout, rows
from tests.support.balrog import Balrog
from tests.support.postgres import locked, run_sql, waiting
from tests.support.process import eventually
from tests.support.site import recorded_sql

PROTOCOL = ["graphql-transport-ws"]


@contextmanager
def subscribed(caller, query, *, is_accepted=True):
    signed = {"Authorization": f"Bearer {caller.key}"} if caller.key else {}
    with caller.site.client.websocket_connect("/graphql", PROTOCOL) as socket:
        socket.send_json({"type": "connection_init", "payload": signed})
        assert socket.receive_json() == {"type": "connection_ack"}
        with recorded_sql() as statements:
            socket.send_json(
                {"type": "subscribe", "id": "1", "payload": {"query": f"subscription {{ {query} }}"}}
            )
            # The protocol has no word for "I am listening", but the server's polling shows it.
            eventually(
                lambda: not is_accepted or sum("pg_current_snapshot" in each for each in statements) > 1
            )
        yield socket


def value(socket):
    [found] = socket.receive_json()["payload"]["data"].values()
    return found


def test_the_gql_client_hears_fresh_rows_from_another_process(site, admin, processes, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    rollout.start(site)
    server, api = processes.serve(SHIPGRAPH_DATABASE_URL=site.url), Balrog(admin)
    transport = WebsocketsTransport(
        server.url.replace("http", "ws") + "/graphql", init_payload={"Authorization": f"Bearer {admin.key}"}
    )
    heard = []

    async def keep_editing():
        while True:
            version = api.get("rules/1")["data_version"]
            api.post("rules/1", data_version=version, priority=version + 1)
            await asyncio.sleep(0.7)

    async def listen():
        async with Client(transport=transport) as session:
            editing = asyncio.create_task(keep_editing())
            query = """subscription { ruleChanged(product: "Lantern") {
                dataVersion rule { priority release { rules { dataVersion } } }
            } }"""
            async for event in session.subscribe(gql(query)):
                heard.append(event["ruleChanged"])
                if len(heard) == 2:
                    break
            editing.cancel()

    asyncio.run(asyncio.wait_for(listen(), 60))

    assert heard[1]["dataVersion"] == heard[0]["dataVersion"] + 1 == heard[1]["rule"]["priority"]
    assert heard[1]["rule"]["release"]["rules"][0]["dataVersion"] >= heard[1]["dataVersion"]


def test_an_event_whose_read_meets_an_outage_is_still_heard(site):
    site.load("products", [{"product_name": "Lantern"}])
    site.load("feedback", [rows.feedback("Late", id=1)])
    with subscribed(site.anonymous, "feedbackAdded { description }") as socket:
        with locked(site.url, "feedback"):
            run_sql(site.url, "INSERT INTO events (topic, key) VALUES ('feedback', '1')")
            eventually(lambda: waiting(site.url))
            blocked = "wait_event_type = 'Lock' AND datname = current_database()"
            run_sql(site.url, f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE {blocked}")

        assert value(socket) == {"description": "Late"}


def test_feedback_is_filtered_and_masked_for_its_subscriber(site):
    site.load("products", [{"product_name": "Lantern"}])
    with subscribed(site.anonymous, "feedbackAdded(filter: {happy: false}) { description email }") as socket:
        for happy in (True, False):
            site.anonymous.post(
                "/api/v1/feedback/", json=rows.feedback(str(happy), happy=happy, email="a@example.org")
            )

        assert value(socket) == {"description": "False", "email": None}


def test_only_a_signatures_first_crash_is_announced(site):
    with subscribed(site.anonymous, "signatureAppeared { signature }") as socket:
        for function in ("First", "First", "Second"):
            crash = {"product": "L", "version": "1", "frames": [{"function": function}]}
            site.anonymous.query(
                "mutation ($c: CrashInput!) { crashSubmit(input: $c) { job { id } } }", c=crash
            )

        assert [value(socket), value(socket)] == [{"signature": "First"}, {"signature": "Second"}]


def test_a_guard_tells_when_it_is_set_and_when_it_trips(site, admin):
    rollout.start(site)
    with subscribed(admin, "guardChanged { state }") as socket:
        admin.query("mutation { rolloutGuardCreate(ruleId: 1) { errors { code } } }")
        assert value(socket) == {"state": "WATCHING"}
        rollout.crash(site, 100, 75)
        assert value(socket) == {"state": "TRIPPED"}


def test_changes_need_signing_in(site):
    with subscribed(site.anonymous, "ruleChanged { id }", is_accepted=False) as socket:
        message = socket.receive_json()

    assert (message["type"], message["payload"][0]["extensions"]) == ("error", {"code": "UNAUTHENTICATED"})


def test_a_revoked_key_hears_nothing_more(site, admin):
    listener = site.user("listener")
    with subscribed(listener, "revisionAdded { id }") as socket:
        site.command("user", "revoke-key", "listener", "--all")
        Balrog(admin).rule()

        with pytest.raises(WebSocketDisconnect) as closed:
            socket.receive_json()
    assert closed.value.code == 4403


def test_a_subscriber_who_falls_behind_is_dropped(site):
    with subscribed(site.anonymous, "feedbackAdded { id }") as socket:
        run_sql(
            site.url, "INSERT INTO events (topic, key) SELECT 'feedback', n FROM generate_series(1, 2000) n"
        )

        assert socket.receive_json()["payload"][0]["extensions"] == {"code": "RATE_LIMITED"}


def test_another_sites_page_cannot_connect(shared_site):
    with (
        pytest.raises(WebSocketDisconnect),
        shared_site.client.websocket_connect(
            "/graphql", PROTOCOL, headers={"Origin": "https://other.example.org"}
        ),
    ):
        pass


def test_a_subscription_over_http_is_a_bad_request(shared_site):
    assert shared_site.anonymous.failure("subscription { feedbackAdded { id } }") == {"code": "BAD_REQUEST"}
