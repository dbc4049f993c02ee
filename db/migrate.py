"""Bringing a database up to this program's tables."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, exc

from db.database import Database
from db.errors import DatabaseUnavailable
from db.locks import Lock, hold


async def migrate(database: Database) -> None:
    """Run the missing migrations in one transaction. Of processes that start together, one does."""
    try:
        async with database.transaction() as conn:
            await hold(conn, Lock.MIGRATION)
            await conn.run_sync(_upgrade)
    except exc.DBAPIError as error:
        cause = str(error.orig).partition("\n")[0]
        raise DatabaseUnavailable(f"Cannot create shipgraph's tables: {cause}") from error


def alembic_config(conn: Connection) -> Config:
    config = Config(attributes={"connection": conn})
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    return config


def _upgrade(conn: Connection) -> None:
    config = alembic_config(conn)
    known = [script.revision for script in ScriptDirectory.from_config(config).walk_revisions()]
    current = MigrationContext.configure(conn).get_current_revision()
    if current is not None and current not in known:
        raise DatabaseUnavailable(
            f"The database is at migration {current}, which this shipgraph does not know. "
            "It belongs to a newer shipgraph or to another program."
        )
    if current != known[0]:
        command.upgrade(config, "head")
