"""The metadata, and the kinds of column that many tables share."""

from typing import Any

from sqlalchemy import BigInteger, Boolean, Column, DateTime, ForeignKey, Identity, Integer, MetaData, Text

metadata = MetaData(
    naming_convention={
        "pk": "%(table_name)s_pkey",
        "fk": "%(table_name)s_%(column_0_name)s_fkey",
        "uq": "%(table_name)s_%(column_0_N_name)s_key",
        "ix": "%(table_name)s_%(column_0_N_name)s_idx",
    }
)

Instant = DateTime(timezone=True)
# Sorts by code point, whatever the database's locale.
Ordered = Text(collation="C")


def serial() -> Column[int]:
    return Column("id", BigInteger, Identity(), primary_key=True)


def reference(name: str, table: str, *, owned: bool = False, **options: Any) -> Column[int]:
    """A foreign key. An `owned` row goes when the row that it refers to goes."""
    options.setdefault("nullable", False)
    return Column(
        name, BigInteger, ForeignKey(f"{table}.id", ondelete="CASCADE" if owned else None), **options
    )


def text(name: str, default: str | None = None) -> Column[str]:
    return Column(name, Text, nullable=False, server_default=default)


def flag(name: str, default: bool = False) -> Column[bool]:
    return Column(name, Boolean, nullable=False, server_default=str(default).lower())


def instant(name: str) -> Column[Any]:
    return Column(name, Instant, nullable=False)


def data_version() -> Column[int]:
    return Column("data_version", Integer, nullable=False)
