"""The benchmarks' databases. They take minutes to fill, so they are kept until their recipe changes."""

import hashlib
import json
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import asyncpg
from sqlalchemy import func, select

from db import version_names
from db.conditions import end_of, start_of, utc_day
from db.crashes import counts, storage
from db.database import Database
from db.feedback.bigrams import bigrams
from db.migrate import migrate
from db.tables.crashes import COUNTED_BY, crashes


def _release() -> str:
    patch = {"from": "*", "filesize": 50_000_000, "hashValue": "ab" * 64}
    locales = {f"l{n}": {"completes": [patch]} for n in range(90)} | {"de": {"completes": [patch]}}
    platform = {"buildID": "20240106000000", "OS_BOUNCER": "win64", "locales": locales}
    return json.dumps(
        {
            "name": "Lantern-6.0",
            "schema_version": 6,
            "hashFunction": "sha512",
            **dict.fromkeys(("appVersion", "displayVersion", "platformVersion"), "6.0"),
            "detailsUrl": "https://example.org/%LOCALE%/notes",
            "fileUrls": {"*": {"completes": {"*": "https://example.org/6.0/%OS_BOUNCER%/%LOCALE%.mar"}}},
            "platforms": {"WINNT_x86_64-msvc": platform},
        }
    )


def _recipe(scale: int) -> str:
    sort_keys = ",".join(f'"{version_names.sort_key(f"{n}.0")}"' for n in range(1, 7))
    template = Path(__file__).with_name("synthetic.sql").read_text()
    return template.format(scale=scale, sort_keys=f"{{{sort_keys}}}", release=_release())


async def sql(url: str, statement: str) -> list[asyncpg.Record]:
    conn = await asyncpg.connect(url)
    try:
        return await conn.fetch(statement)
    finally:
        await conn.close()


def _url(server: str, name: str) -> str:
    return server.replace("/postgres?", f"/{name}?")


async def empty(server: str, name: str) -> str:
    """The URL of a new database that has only the tables."""
    await sql(server, f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")
    await sql(server, f"CREATE DATABASE {name}")
    database = Database(_url(server, name))
    await migrate(database)
    async with database.transaction() as conn:
        await storage.ensure_partitions(conn, [datetime(2024, month, 1, tzinfo=UTC) for month in (2, 3)])
    await database.close()
    return _url(server, name)


async def _count(url: str) -> None:
    """A day at a time, so that the counts lie as they would have come."""
    derived = {"day": utc_day(crashes.c.date_processed), "is_hang": crashes.c.hang_id.is_not(None)}
    key = [derived[name].label(name) if name in derived else crashes.c[name] for name in COUNTED_BY]
    at_startup = func.count().filter(crashes.c.uptime < counts.STARTUP_SECONDS)
    groups = select(*key, func.count().label("crashes"), at_startup.label("startup_crashes")).group_by(*key)
    database = Database(url)
    async with database.transaction() as conn:
        for day in (date(2024, 2, 1) + timedelta(n) for n in range(60)):
            of_day = groups.where(crashes.c.date_processed.between(start_of(day), end_of(day)))
            await conn.execute(counts.adding(of_day.subquery()))
    await database.close()


async def _pair_words(conn: asyncpg.Connection) -> None:
    rows = await conn.fetch("SELECT id, description, locale FROM feedback")
    pairs = [(id_, json.dumps(bigrams(text, locale))) for id_, text, locale in rows]
    await conn.executemany("UPDATE feedback SET bigrams = $2 WHERE id = $1", pairs)
    await conn.execute("CLUSTER feedback USING feedback_pkey")  # as if they had come with the rows


async def filled(server: str, scale: int) -> str:
    name, recipe = f"scale_{scale}", _recipe(scale)
    mark = hashlib.sha256(recipe.encode()).hexdigest()
    marks = f"SELECT shobj_description(oid, 'pg_database') FROM pg_database WHERE datname = '{name}'"
    if [row[0] for row in await sql(server, marks)] != [mark]:
        print(f"Making {500_000 * scale:,} synthetic crashes and the rest. This is done once.", flush=True)
        conn = await asyncpg.connect(url := await empty(server, name))
        async with conn.transaction():
            await conn.execute(recipe)
        await _count(url)
        await _pair_words(conn)
        await conn.execute("VACUUM (ANALYZE, FREEZE)")
        await conn.execute("CHECKPOINT")
        await conn.execute(f"COMMENT ON DATABASE {name} IS '{mark}'")
        await conn.close()
    database = Database(_url(server, name))
    await migrate(database)  # the program may be newer than the data
    await database.close()
    return _url(server, name)
