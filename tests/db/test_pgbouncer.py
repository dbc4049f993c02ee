"""Through Debian's PgBouncer in transaction mode, with fewer sessions than the pool has connections."""

import os
import shutil
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import parse_qsl, urlsplit

import pytest

from tests.support import rows
from tests.support.process import eventually
from tests.support.site import Site

PGBOUNCER = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")
pytestmark = pytest.mark.skipif(not PGBOUNCER, reason="needs PgBouncer")


@pytest.fixture
def pooled(postgres, folder, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with postgres.scratch() as url:
        parts = urlsplit(url)
        sockets = dict(parse_qsl(parts.query))["host"]
        (folder / "users.txt").write_text('"app" ""')
        (folder / "pgbouncer.ini").write_text(
            f"[databases]\napp = host={sockets} dbname={parts.path[1:]} user={parts.username}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            f"auth_type = trust\nauth_file = {folder}/users.txt\n"
            "pool_mode = transaction\ndefault_pool_size = 3\nserver_round_robin = 1\n"
        )
        # It refuses to run as root, and only Postgres's user may enter the socket's folder.
        user = os.stat(sockets).st_uid if os.geteuid() == 0 else None  # noqa: PTH116
        with subprocess.Popen([PGBOUNCER, "--quiet", folder / "pgbouncer.ini"], user=user) as pooler:
            try:
                eventually(lambda: pooler.poll() is not None or is_listening(port))
                with Site(f"postgresql://app@127.0.0.1:{port}/app?pgbouncer=true", tmp_path) as site:
                    yield site
            finally:
                pooler.terminate()


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_migrations_imports_reads_and_writes_work(pooled):
    pooled.load("crashes", [rows.crash(n) for n in range(3)])
    admin = pooled.user("admin", "admin")
    read = '{ crashes(filter: {products: ["lantern"]}) { nodes { uuid product { name } } } }'
    write = """mutation ($text: String!) {
        feedbackSubmit(input: {product: "Lantern", happy: true, description: $text}) { errors { code } }
    }"""
    expected = admin.query(read)

    with ThreadPoolExecutor(8) as threads:
        answers = list(threads.map(lambda n: (admin.query(read), admin.query(write, text=str(n))), range(40)))

    assert len(expected["nodes"]) == 3
    assert answers == [(expected, {"errors": []})] * 40
    assert admin.query("{ feedback { totalCount } }") == {"totalCount": 40}
