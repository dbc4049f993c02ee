"""The system's own Postgres and PgBouncer, on ports of their own."""

import os
import shutil
import socket
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support.postgres import run_sql

INSTALLED = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
USER = "postgres" if os.geteuid() == 0 else None
needs_postgres = pytest.mark.skipif(not INSTALLED, reason="needs Debian's Postgres")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Cluster:
    """Has a database `app`, owned by a role `app` that is no superuser."""

    def __init__(self, home):
        self.home, self.port = home, free_port()
        self.url = f"postgres://app@127.0.0.1:{self.port}/app"
        home.mkdir()
        if USER:
            shutil.chown(home, USER)

    def run(self, program, *words, check=True):
        program = shutil.which(program, path=f"{INSTALLED[0].parent}:{os.defpath}")
        subprocess.run(
            [program, *map(str, words)], user=USER, cwd=self.home, check=check, stdout=subprocess.DEVNULL
        )

    def sql(self, statement):
        return run_sql(f"postgres://boss@/postgres?host={self.home}&port={self.port}", statement)

    def start(self):
        options = f"-p {self.port} -k {self.home} -c fsync=off -c listen_addresses=127.0.0.1"
        self.run("pg_ctl", "start", "-D", "data", "-l", "log", "-o", options)

    def crash(self):
        self.run("pg_ctl", "stop", "-D", "data", "-m", "immediate", check=False)


@contextmanager
def cluster(home, replica_of=None):
    made = Cluster(home)
    if replica_of:
        made.run(
            "pg_basebackup",
            "-D",
            "data",
            "-R",
            "-c",
            "fast",
            "--no-sync",
            "-U",
            "boss",
            "-h",
            replica_of.home,
            "-p",
            replica_of.port,
        )
    else:
        made.run("initdb", "-D", "data", "-U", "boss", "-E", "UTF8", "--locale=C", "--no-sync", "-A", "trust")
    made.start()
    try:
        if not replica_of:
            made.sql("CREATE ROLE app LOGIN PASSWORD 'p@ss word'")
            made.sql("CREATE DATABASE app OWNER app")
        yield made
    finally:
        made.crash()
