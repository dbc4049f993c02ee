from sqlalchemy import BigInteger, Column, Index, Integer, Table, Text, func
from sqlalchemy import text as sql

from db.tables.base import Instant, metadata, serial, text

# What subscribers are to hear of, kept for an hour. Ids do not rise in the order of commits, so readers go by
# the writing transaction.
events = Table(
    "events",
    metadata,
    serial(),
    text("topic"),
    text("key"),
    Column(
        "transaction",
        BigInteger,
        nullable=False,
        index=True,
        server_default=sql("pg_current_xact_id()::text::bigint"),
    ),
    Column("created", Instant, nullable=False, server_default=func.now()),
)

webhook_calls = Table(
    "webhook_calls",
    metadata,
    serial(),
    text("body"),
    Column("attempts", Integer, nullable=False, server_default="0"),
    Column("due", Instant, server_default=func.now()),  # null once delivered or given up
    Column("failure", Text),
    Index(None, "due", postgresql_where="due IS NOT NULL"),
)
