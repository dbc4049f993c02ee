"""Real processes that die under a load of writes."""

import itertools
import json
import os
import signal
import socket
import threading
import time

import httpx
import pytest
from websockets.sync.client import connect

from tests.support import rows
from tests.support.balrog import RULE, app_release
from tests.support.process import eventually

UPDATE = "/update/1/Lantern/1.0/1/linux/de/release/update.xml"


class Load(threading.Thread):
    """Posts feedback, submits crashes and schedules rules that are due at once; remembers what was acknowledged."""

    def __init__(self, server, key):
        super().__init__(daemon=True)
        self.server, self.key, self.is_wanted = server, key, True
        self.acknowledged = {"feedback": set(), "crashes": set(), "rules": set()}
        self.statuses = set()

    def run(self):
        for number in itertools.takewhile(lambda _: self.is_wanted, itertools.count()):
            kind, mark, http = list(self.acknowledged)[number % 3], f"n{number}", self.server.http
            try:
                if kind == "feedback":
                    reply = http.post("/api/v1/feedback/", json=rows.feedback(mark))
                elif kind == "crashes":
                    reply = http.post(
                        "/submit", files={"ProductName": (None, "Lantern"), "Notes": (None, mark)}
                    )
                else:
                    change = RULE | {
                        "channel": "other",
                        "comment": mark,
                        "when": int(time.time() * 1000) + 1500,
                    }
                    reply = http.post(
                        "/scheduled_changes/rules",
                        json=change,
                        headers={"Authorization": f"Bearer {self.key}"},
                    )
            except httpx.TransportError:
                time.sleep(0.05)
                continue
            self.statuses.add(reply.status_code)
            if reply.is_success:
                self.acknowledged[kind].add(mark)
            time.sleep(0.02)

    def wait_for_more(self):
        goal = len(self.acknowledged["rules"]) + 5
        eventually(lambda: len(self.acknowledged["rules"]) >= goal)


@pytest.fixture
def key(processes):
    processes.environment["SHIPGRAPH_RATE_LIMITS"] = "off"
    path = processes.folder / "releases.json"
    path.write_text(json.dumps([app_release("2.0")]))
    assert processes.run("import", "releases", path).returncode == 0
    return processes.run("user", "add", "admin", "--admin").stdout.split()[-1]


@pytest.mark.parametrize("fault", ["kill the server", "kill postgres", "restart postgres"])
def test_nothing_acknowledged_is_lost_and_nothing_is_enacted_twice(processes, key, fault):
    server = processes.serve()
    postmaster = int((processes.data / "postgres/data/postmaster.pid").read_text().split()[0])
    assert "<update " not in server.http.get(UPDATE).text
    with connect(
        server.url.replace("http", "ws") + "/graphql",
        subprotocols=["graphql-transport-ws"],
        proxy=None,
        max_queue=None,
    ) as socket_:
        socket_.send('{"type": "connection_init"}')
        socket_.send(
            '{"type": "subscribe", "id": "1", "payload": {"query": "subscription { feedbackAdded { description } }"}}'
        )
        load = Load(server, key)
        load.start()
        load.wait_for_more()
        before = set(load.acknowledged["feedback"])

        if fault == "kill the server":
            server.stop(signal.SIGKILL)
            server = load.server = processes.serve()
        else:
            os.kill(postmaster, signal.SIGKILL if fault == "kill postgres" else signal.SIGINT)
            eventually(lambda: 503 in load.statuses)
        load.wait_for_more()
        load.is_wanted = False
        load.join()

        unheard = set() if fault == "kill the server" else load.acknowledged["feedback"] - before
        while unheard:
            unheard.discard(
                json.loads(socket_.recv(60))
                .get("payload", {})
                .get("data", {})
                .get("feedbackAdded", {})
                .get("description")
            )

    assert load.statuses <= {200, 201, 400, 503}  # a change is refused if an outage outlasts its time
    waiting = """{
        crashJobs(filter: {isWaiting: true}) { totalCount } scheduledChanges(filter: {complete: false}) { totalCount }
    }"""
    eventually(lambda: all(each["totalCount"] == 0 for each in server.query(waiting, key)["data"].values()))
    for kind, field in (("feedback", "description"), ("crashes", "appNotes"), ("rules", "comment")):
        stored = [
            node[field]
            for node in server.query(f"{{ {kind}(first: 10000) {{ nodes {{ {field} }} }} }}", key)["data"][
                kind
            ]["nodes"]
        ]
        assert load.acknowledged[kind] <= set(stored)
        assert len(stored) == len(set(stored))
    server.http.post(
        "/rules", json=RULE | {"mapping": "Lantern-2.0"}, headers={"Authorization": f"Bearer {key}"}
    )
    assert "<update " in server.http.get(UPDATE).text


def test_sigterm_lets_a_request_finish(processes, key):
    server = processes.serve()
    body, address = json.dumps(rows.feedback()).encode(), ("127.0.0.1", httpx.URL(server.url).port)
    head = "POST /api/v1/feedback/ HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\n"

    def is_closed():
        with socket.socket() as probe:
            return probe.connect_ex(address) != 0

    with socket.create_connection(address) as client:
        client.sendall(f"{head}Content-Length: {len(body)}\r\nExpect: 100-continue\r\n\r\n".encode())
        assert client.recv(100).startswith(b"HTTP/1.1 100")
        server.process.terminate()
        eventually(is_closed)
        client.sendall(body)

        assert client.recv(100).startswith(b"HTTP/1.1 201")
    assert server.process.wait(60) == 0
