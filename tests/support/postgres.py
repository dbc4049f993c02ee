"""Databases for tests, on one real server."""

import asyncio
import itertools
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import asyncpg

_numbers = itertools.count()


def run_sql(url, statement, *arguments):
    async def run():
        conn = await asyncpg.connect(url)
        try:
            return [tuple(row) for row in await conn.fetch(statement, *arguments)]
        finally:
            await conn.close()

    with ThreadPoolExecutor(1) as thread:  # Playwright keeps an event loop running in this one
        return thread.submit(asyncio.run, run()).result()


@contextmanager
def locked(url, table):
    loop = asyncio.new_event_loop()
    conn = loop.run_until_complete(asyncpg.connect(url))
    loop.run_until_complete(conn.execute(f"BEGIN; LOCK {table}"))
    try:
        yield
    finally:
        loop.run_until_complete(conn.close())
        loop.close()


def waiting(url):
    blocked = "wait_event_type = 'Lock' AND datname = current_database()"
    return run_sql(url, f"SELECT count(*) FROM pg_stat_activity WHERE {blocked}")[0][0]


class Postgres:
    def __init__(self, url):
        self.url = url

    def run(self, statement):
        return run_sql(self.url, statement)

    def create(self, name, template="template0"):
        self.run(f"CREATE DATABASE {name} TEMPLATE {template}")
        return self.url.replace("/postgres?", f"/{name}?")

    @contextmanager
    def scratch(self, template="template0"):
        name = f"scratch_{next(_numbers)}"
        try:
            yield self.create(name, template)
        finally:
            self.run(f"DROP DATABASE {name} WITH (FORCE)")
