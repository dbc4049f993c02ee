import os
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.process import ROOT

SUBMIT = """mutation ($text: String!) {
    feedbackSubmit(input: {product: "Lantern", happy: true, description: $text}) { errors { code } }
}"""


def postmaster_file(processes):
    return processes.data / "postgres/data/postmaster.pid"


def add_product(processes):
    path = processes.folder / "products.jsonl"
    path.write_text('{"product_name": "Lantern"}')
    assert processes.run("import", "products", path).returncode == 0


@pytest.mark.parametrize(
    ("how", "workers"), [(signal.SIGINT, "1"), (signal.SIGTERM, "1"), (signal.SIGINT, "2")]
)
def test_a_signal_stops_the_server_and_its_postgres_quietly(processes, how, workers):
    server = processes.serve("--workers", workers)
    assert postmaster_file(processes).exists()

    assert server.stop(how) == 0

    assert not postmaster_file(processes).exists()
    assert "Traceback" not in server.log.read_text()


@pytest.mark.parametrize("postgres_too", [False, True])
def test_a_start_after_kill_9_has_all_that_was_acknowledged(processes, postgres_too):
    server = processes.serve()
    add_product(processes)
    assert server.query(SUBMIT, text="Kept") == {"data": {"feedbackSubmit": {"errors": []}}}
    server.stop(signal.SIGKILL)
    if postgres_too:
        os.kill(int(postmaster_file(processes).read_text().split()[0]), signal.SIGKILL)

    again = processes.serve()

    assert again.query("{ feedback { nodes { description } } }")["data"]["feedback"]["nodes"] == [
        {"description": "Kept"}
    ]
    again.stop()
    assert not postmaster_file(processes).exists()


def test_a_throttle_holds_across_processes(processes):
    servers = [processes.serve(), processes.serve()]
    add_product(processes)

    with ThreadPoolExecutor(8) as pool:
        replies = list(pool.map(lambda n: servers[n % 2].query(SUBMIT, text=f"Remark {n}"), range(60)))

    errors = [reply["data"]["feedbackSubmit"]["errors"] for reply in replies]
    assert (errors.count([]), errors.count([{"code": "RATE_LIMITED"}])) == (50, 10)


def test_a_data_folder_may_have_a_long_and_odd_name(processes):
    folder = processes.folder / ("a, b & 'c' 100% é " * 6).strip()

    done = processes.run("user", "add", "ana", SHIPGRAPH_DATA_DIR=str(folder))

    assert (done.returncode, done.stderr) == (0, "")


def test_a_busy_port_is_one_line(processes):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = processes.run("serve", "--port", port)

    assert (done.returncode, done.stderr) == (
        1,
        f"shipgraph: Cannot listen on 127.0.0.1 port {port}: Address already in use. "
        "Choose another with --host or --port.\n",
    )


def test_an_unreachable_database_is_one_line(processes):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        place = f"127.0.0.1:{deaf.getsockname()[1]}/app"
        done = processes.run("serve", "--port", 0, SHIPGRAPH_DATABASE_URL=f"postgres://app:secret@{place}")

    [line] = done.stderr.splitlines()
    assert done.returncode == 1
    assert line.startswith(f"shipgraph: Cannot connect to the database at {place}: ")


def test_bad_settings_are_named(processes):
    done = processes.run(
        "user", "list", SHIPGRAPH_DATABASE_URL="mysql://x", SHIPGRAPH_CORS_ORIGINS="app.example"
    )

    assert done.stderr == (
        "shipgraph: SHIPGRAPH_DATABASE_URL: Write it like postgres://user:password@host:5432/name. "
        "SHIPGRAPH_CORS_ORIGINS: app.example is not an origin like https://app.example.org, nor *.\n"
    )


def test_uvicorn_can_run_the_app(processes):
    server = processes.start([sys.executable, "-m", "uvicorn", "main:app", "--app-dir", ROOT, "--port", "0"])

    assert server.query("{ viewer { login } }") == {"data": {"viewer": None}}
    server.stop()
    assert not postmaster_file(processes).exists()
