import asyncio

import pytest
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from db.database import Database
from db.migrate import KNOWN, alembic_config, migrate
from db.tables import is_declared, metadata
from db.tables.feedback import PERSONAL_TEXT, PUBLIC_TEXT
from tests.support import rows
from tests.support.postgres import run_sql
from tests.support.site import Site


def test_the_migrations_make_the_declared_tables(site):
    site.load("crashes", [rows.crash(1)])

    def differences(conn):
        return compare_metadata(
            MigrationContext.configure(conn, opts={"include_name": is_declared}), metadata
        )

    async def compare():
        database = Database(site.url)
        async with database.connection() as conn:
            found = await conn.run_sync(differences)
        await database.close()
        return found

    assert asyncio.run(compare()) == []


def test_each_migrations_file_is_named_after_its_revision():
    scripts = ScriptDirectory.from_config(alembic_config(None)).walk_revisions()

    assert [script.revision for script in scripts][::-1] == KNOWN


def test_processes_that_start_together_migrate_once(postgres):
    async def start(url):
        databases = [Database(url) for _ in range(4)]
        await asyncio.gather(*map(migrate, databases))
        await asyncio.gather(*(database.close() for database in databases))

    with postgres.scratch() as url:
        asyncio.run(start(url))
        assert run_sql(url, "SELECT count(*) FROM bug_field_values WHERE value = 'P1'") == [(1,)]


@pytest.fixture
def older(postgres, tmp_path):
    """A site whose tables stay at migration 0005 until it is first used."""

    async def make(url):
        database = Database(url)
        async with database.transaction() as conn:
            await conn.run_sync(lambda inner: command.upgrade(alembic_config(inner), "0005"))
        await database.close()

    with postgres.scratch() as url, Site(url, tmp_path) as site:
        asyncio.run(make(url))
        run_sql(url, "INSERT INTO products (name) VALUES ('Lantern')")
        yield site


def test_feedback_from_before_there_were_bigrams_gets_them(older):
    texts = ", ".join(
        name for name in (*PUBLIC_TEXT, *PERSONAL_TEXT, "url_domain") if name not in ("description", "locale")
    )
    run_sql(
        older.url,
        f"""INSERT INTO feedback (created, product_id, happy, context, description, locale, {texts})
        SELECT now(), 1, true, '{{}}', 'Slow tab' || n, (ARRAY['de', 'en-US'])[1 + n % 2]{", ''" * len(texts.split())}
        FROM generate_series(1, 4100) AS n""",
    )

    assert older.anonymous.column("{ feedback(first: 5000) { nodes { bigrams } } }") == [
        [f"slow tab{n}"] if n % 2 else [] for n in range(4100, 0, -1)
    ]


def test_crashes_that_were_counted_before_there_were_totals_get_them(older):
    run_sql(older.url, "INSERT INTO signatures (text) VALUES ('Boom')")
    run_sql(
        older.url,
        """INSERT INTO crash_counts SELECT 1, '2.0', '2024-03-10', signature, '2.0', 'release', build, os, null,
            false, crashes, 0
        FROM (VALUES (1, null, 'mac', 1), (1, null, 'linux', 2), (1, '7', 'mac', 4), (null, '7', 'mac', 8))
            AS counted (signature, build, os, crashes)""",
    )
    older.load("versions", [rows.version("2.0")])
    older.load("crashes", [rows.crash(1)])

    assert older.anonymous.column(
        '{ versions { nodes { health(until: "2024-03-10") { crashCount topCrashers { count share } } } } }'
    ) == [{"crashCount": 16, "topCrashers": [{"count": 8, "share": 0.5}]}]


def test_a_newer_database_is_refused(site):
    run_sql(site.url, "UPDATE alembic_version SET version_num = '9999'")

    assert site.refusal("user", "list") == [
        "The database is at migration 9999, which this shipgraph does not know. "
        "It belongs to a newer shipgraph or to another program."
    ]
