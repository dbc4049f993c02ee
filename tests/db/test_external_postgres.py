"""The system's own Postgres, over TLS, as a role that is no superuser."""

import os
import shutil
import socket
import subprocess
from pathlib import Path

import pytest

from tests.support.postgres import run_sql

INSTALLED = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
pytestmark = pytest.mark.skipif(
    not INSTALLED or not shutil.which("openssl"), reason="needs Debian's Postgres"
)


@pytest.fixture
def port(folder):
    programs, home = INSTALLED[0].parent, folder / "system"
    user = "postgres" if os.geteuid() == 0 else None
    home.mkdir()
    if user:
        shutil.chown(home, user)

    def run(*words):
        subprocess.run(words, user=user, cwd=home, check=True, stdout=subprocess.DEVNULL)

    with socket.create_server(("127.0.0.1", 0)) as probe:
        free = probe.getsockname()[1]
    run(
        programs / "initdb",
        "-D",
        "data",
        "-U",
        "boss",
        "-E",
        "UTF8",
        "--locale=C",
        "--no-sync",
        "-A",
        "trust",
    )
    certificate = (
        "req -x509 -nodes -newkey rsa:2048 -subj /CN=localhost -keyout data/server.key -out data/server.crt"
    )
    run("openssl", *certificate.split())
    (home / "data/pg_hba.conf").write_text(
        "local all boss trust\nhostssl all all 127.0.0.1/32 scram-sha-256\n"
    )
    options = f"-p {free} -k {home} -c ssl=on -c fsync=off -c listen_addresses=127.0.0.1"
    run(programs / "pg_ctl", "start", "-D", "data", "-l", "log", "-o", options)
    try:
        for statement in ("CREATE ROLE app LOGIN PASSWORD 'p@ss word'", "CREATE DATABASE app OWNER app"):
            run_sql(f"postgres://boss@/postgres?host={home}&port={free}", statement)
        yield free
    finally:
        run(programs / "pg_ctl", "stop", "-D", "data", "-m", "immediate")


def test_the_demo_runs_on_it(processes, port):
    url = f"postgres://app:p%40ss%20word@127.0.0.1:{port}/app?sslmode=require&connect_timeout=5"

    server = processes.serve("--demo", SHIPGRAPH_DATABASE_URL=url)

    query = """{ rule(id: 1) { release { health {
        topCrashers(first: 1) { isNew } feedback(first: 1, filter: {search: "restoring"}) { nodes { happy } }
    } } } }"""
    assert server.query(query)["data"]["rule"]["release"]["health"] == {
        "topCrashers": [{"isNew": True}],
        "feedback": {"nodes": [{"happy": False}]},
    }
    assert not processes.data.exists()


def test_a_wrong_password_is_one_line_that_does_not_repeat_it(processes, port):
    done = processes.run(
        "user", "list", SHIPGRAPH_DATABASE_URL=f"postgres://app:guess@127.0.0.1:{port}/app?sslmode=require"
    )

    assert (done.returncode, done.stderr) == (
        1,
        f"shipgraph: Cannot connect to the database at 127.0.0.1:{port}/app: "
        'password authentication failed for user "app"\n',
    )
