"""Bringing a database up to this program's tables.

Alembic is slow to load, so it is loaded only when it is needed.
"""

from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection, exc

from db.database import Database
from db.errors import DatabaseUnavailable
from db.locks import Lock, hold

if TYPE_CHECKING:
    from alembic.config import Config

VERSION_TABLE = "alembic_version"
_FOLDER = Path(__file__).with_name("migrations")
# Oldest first. Each file's name begins with its revision.
KNOWN = sorted(path.name.partition("_")[0] for path in _FOLDER.glob("versions/[0-9]*.py"))


async def migrate(database: Database) -> None:
    """Run the missing migrations in one transaction. Of processes that start together, one does."""
    try:
        async with database.transaction() as conn:
            await hold(conn, Lock.MIGRATION)
            await conn.run_sync(_catch_up)
    except exc.DBAPIError as error:
        cause = str(error.orig).partition("\n")[0]
        raise DatabaseUnavailable(f"Cannot create shipgraph's tables: {cause}") from error


def current_migration(conn: Connection) -> str | None:
    if conn.exec_driver_sql(f"SELECT to_regclass('{VERSION_TABLE}') IS NULL").scalar():
        return None
    return conn.exec_driver_sql(f"SELECT version_num FROM {VERSION_TABLE}").scalar()


def upgrade(conn: Connection, migration: str) -> None:
    from alembic import command

    command.upgrade(alembic_config(conn), migration)


def alembic_config(conn: Connection) -> "Config":
    from alembic.config import Config

    config = Config(attributes={"connection": conn})
    config.set_main_option("script_location", str(_FOLDER).replace("%", "%%"))
    return config


def _catch_up(conn: Connection) -> None:
    current = current_migration(conn)
    if current is not None and current not in KNOWN:
        raise DatabaseUnavailable(
            f"The database is at migration {current}, which this shipgraph does not know. "
            "It belongs to a newer shipgraph or to another program."
        )
    if current != KNOWN[-1]:
        upgrade(conn, "head")
