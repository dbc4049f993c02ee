from sqlalchemy import Column, Index, Integer, Table, func
from sqlalchemy.dialects.postgresql import JSONB

from db.tables.base import Instant, metadata, serial, text

# The history of every versioned object: one row for each write, holding the object as it then was.
revisions = Table(
    "revisions",
    metadata,
    serial(),
    text("kind"),
    text("key"),
    Column("data_version", Integer, nullable=False),
    Column("state", JSONB(none_as_null=True)),  # null once deleted
    text("changed_by"),
    Column("changed", Instant, nullable=False, server_default=func.clock_timestamp()),
    Index(None, "kind", "key", "id"),
)
