from sqlalchemy import Column, Integer, Table, Text
from sqlalchemy.dialects.postgresql import JSONB

from db.tables.base import data_version, flag, metadata, text

releases = Table(
    "releases",
    metadata,
    Column("name", Text, primary_key=True),
    data_version(),
    text("product"),
    flag("read_only"),
    Column("blob", JSONB, nullable=False),
    # Copied from the blob, which may have megabytes.
    Column("schema_version", Integer, nullable=False),
    Column("version_name", Text),
)
