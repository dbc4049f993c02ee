"""Every table, one module a domain. A change here needs a migration."""

import re

from db.tables import (
    accounts,
    bugs,
    campaigns,
    changes,
    crashes,
    events,
    feedback,
    installation,
    products,
    releases,
    rules,
)
from db.tables.base import metadata

__all__ = [
    "accounts",
    "bugs",
    "campaigns",
    "changes",
    "crashes",
    "events",
    "feedback",
    "installation",
    "is_declared",
    "metadata",
    "products",
    "releases",
    "rules",
]


def is_declared(name: str | None, kind: str, parents: object) -> bool:
    """Tell Alembic to pass over the crash partitions, which are made as they are needed."""
    return not (kind == "table" and re.fullmatch(r"crashes_\d{4}_\d{2}", name or ""))
