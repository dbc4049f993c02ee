"""The history of versioned objects."""

from sqlalchemy import insert

from db.bulk import Values
from db.database import Connection
from db.tables.changes import revisions


async def record(
    conn: Connection, kind: str, key: str, *, data_version: int, state: Values | None, changed_by: str
) -> None:
    await conn.execute(
        insert(revisions).values(
            kind=kind, key=key, data_version=data_version, state=state, changed_by=changed_by
        )
    )
