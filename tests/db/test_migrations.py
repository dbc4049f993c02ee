import asyncio

from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from db.database import Database
from db.migrate import migrate
from db.tables import is_declared, metadata
from tests.support import rows
from tests.support.postgres import run_sql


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


def test_processes_that_start_together_migrate_once(postgres):
    async def start(url):
        databases = [Database(url) for _ in range(4)]
        await asyncio.gather(*map(migrate, databases))
        await asyncio.gather(*(database.close() for database in databases))

    with postgres.scratch() as url:
        asyncio.run(start(url))
        assert run_sql(url, "SELECT count(*) FROM bug_field_values WHERE value = 'P1'") == [(1,)]


def test_a_newer_database_is_refused(site):
    run_sql(site.url, "UPDATE alembic_version SET version_num = '9999'")

    assert site.refusal("user", "list") == [
        "The database is at migration 9999, which this shipgraph does not know. "
        "It belongs to a newer shipgraph or to another program."
    ]
