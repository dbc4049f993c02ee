from sqlalchemy import Column, Date, LargeBinary, Table
from sqlalchemy.dialects.postgresql import ARRAY

from db.tables.base import Instant, instant, metadata

throttles = Table(
    "throttles",
    metadata,
    Column("key", LargeBinary, primary_key=True),  # a digest, so no address is stored as such
    Column("hits", ARRAY(Instant), nullable=False),
    instant("expires"),
)

# One row if this database was made by `--demo`: the day on which its story ends.
demo = Table("demo", metadata, Column("last_day", Date, primary_key=True))
