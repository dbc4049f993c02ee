"""History: every write of a versioned object leaves a revision, in the same transaction."""

import db.changes
from db.database import Connection, Row

OPERATOR = "shipgraph"  # the author of what is done at the command line


async def record(conn: Connection, kind: str, key: str, row: Row, *, by: str, deleted: bool = False) -> None:
    state = None if deleted else row._asdict()
    await db.changes.record(
        conn, kind, key, data_version=row.data_version + deleted, state=state, changed_by=by
    )
