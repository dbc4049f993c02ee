import json
import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import rollout, rows
from tests.support.balrog import RULE, Balrog
from tests.support.cluster import USER, cluster, free_port, needs_postgres
from tests.support.postgres import run_sql
from tests.support.process import eventually
from tests.support.site import Site

pytestmark = needs_postgres
PGBOUNCER = shutil.which("pgbouncer", path=f"{os.defpath}:/usr/sbin")
COUNT = "{ crashGroups(by: []) { nodes { count } } }"


@pytest.fixture
def primary(folder):
    with cluster(folder / "primary") as made:
        yield made


@pytest.fixture
def replica(folder, primary):
    with cluster(folder / "replica", replica_of=primary) as made:
        yield made


def test_heavy_reads_use_the_replica_but_are_never_stale(primary, replica, tmp_path):
    with Site(primary.url, tmp_path) as site:
        admin = site.user("admin", "admin")
        site.load("crashes", [rows.crash(1)])
        replica.sql("ALTER SYSTEM SET log_statement = 'all'")
        replica.sql("SELECT pg_reload_conf()")
        site.restart(replica_url=replica.url)
        log = replica.home / "log"

        eventually(lambda: admin.column(COUNT) == [1] and "FROM crash_counts" in log.read_text())
        replica.sql("SELECT pg_wal_replay_pause()")
        site.load("crashes", [rows.crash(2)])
        Balrog(admin).rule()

        assert admin.column(COUNT) == [2]
        assert admin.column("{ rules { nodes { id } } }") == ["1"]
        assert [
            table for table in ("rules", "permissions", "accounts") if f"FROM {table}" in log.read_text()
        ] == []
        replica.crash()
        site.restart(replica_url=replica.url)
        assert admin.column(COUNT) == [2]


def test_a_promoted_replica_takes_over(primary, replica, tmp_path):
    url = f"postgres://app@127.0.0.1:{primary.port},127.0.0.1:{replica.port}/app?target_session_attrs=read-write"
    with Site(url, tmp_path) as site:
        api = Balrog(site.user("admin", "admin"))
        site.restart(replica_url=replica.url)
        api.rule()
        [(written,)] = primary.sql("SELECT pg_current_wal_flush_lsn()")
        eventually(lambda: replica.sql("SELECT pg_last_wal_replay_lsn()")[0][0] >= written)

        primary.crash()
        api.post("rules", 503, **RULE)
        replica.sql("SELECT pg_promote()")

        eventually(lambda: api.caller.post("/rules", json=RULE).status_code == 200)
        assert api.get("rules")["count"] == 2
        assert api.caller.column(COUNT) == [0]


@pytest.fixture
def bouncer(primary):
    port = free_port()
    (primary.home / "users.txt").write_text('"app" ""\n')
    (primary.home / "pgbouncer.ini").write_text(
        f"[databases]\napp = host=127.0.0.1 port={primary.port}\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = trust\n"
        "auth_file = users.txt\npool_mode = transaction\ndefault_pool_size = 3\nserver_round_robin = 1\n"
    )
    url = f"postgres://app@127.0.0.1:{port}/app"

    def answers():
        try:
            return run_sql(url, "SELECT 1")
        except Exception:
            return False

    with subprocess.Popen([PGBOUNCER, "-q", "pgbouncer.ini"], user=USER, cwd=primary.home) as process:
        try:
            eventually(answers)
            yield f"{url}?pgbouncer=true"
        finally:
            process.kill()


@pytest.mark.skipif(not PGBOUNCER, reason="needs PgBouncer")
def test_everything_works_through_pgbouncer_in_transaction_mode(bouncer, tmp_path):
    with Site(bouncer, tmp_path) as site:
        admin = site.user("admin", "admin")
        rollout.start(site)
        rollout.crash(site, 100, 75)
        admin.query("mutation { rolloutGuardCreate(ruleId: 1) { errors { code } } }")

        def post_and_read(number):
            posted = site.anonymous.post("/api/v1/feedback/", json=rows.feedback(f"Remark {number}"))
            return posted.status_code, json.dumps(
                admin.reply("{ crashes { totalCount } rules { totalCount } }")
            )

        with ThreadPoolExecutor(8) as pool:
            answers = set(pool.map(post_and_read, range(60)))

        assert answers == {(201, '{"data": {"crashes": {"totalCount": 175}, "rules": {"totalCount": 1}}}')}
        eventually(lambda: Balrog(admin).get("rules/1")["backgroundRate"] == 0)
