"""The system's own Postgres, over TLS, as a role that is no superuser."""

import asyncio

import pytest

from db.database import Database
from tests.support.cluster import cluster, needs_postgres

pytestmark = needs_postgres


@pytest.fixture
def port(folder):
    with cluster(folder / "system") as system:
        certificate = (
            "req -x509 -nodes -newkey rsa:2048 -subj /CN=db -keyout data/server.key -out data/server.crt"
        )
        system.run("openssl", *certificate.split())
        (system.home / "data/pg_hba.conf").write_text(
            "local all boss trust\nhostssl all all 127.0.0.1/32 scram-sha-256\n"
        )
        system.sql("ALTER SYSTEM SET ssl = on")
        system.crash()
        system.start()
        yield system.port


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


def test_statements_are_not_compiled(port):
    async def setting():
        database = Database(f"postgres://app:p%40ss%20word@127.0.0.1:{port}/app?sslmode=require")
        async with database.connection() as conn:
            value = (await conn.exec_driver_sql("SHOW jit")).scalar()
        await database.close()
        return value

    assert asyncio.run(setting()) == "off"
