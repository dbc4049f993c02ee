"""Builds, and the versions that they bring with them."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any

import db.products
from db import version_names
from db.database import Connection

_LONG_LIVED = ("release", "esr")


def day_of(build_id: str) -> date | None:
    """The day with which a build's id begins."""
    try:
        return date.fromisoformat(build_id[:8]) if re.fullmatch(r"(19|20)[0-9]{6,16}", build_id) else None
    except ValueError:
        return None


async def store(conn: Connection, builds: Sequence[Mapping[str, Any]]) -> None:
    """Store builds. A version that is missing begins on the day of its first build."""
    rows = [{**build, "version": version_names.parse(build["version"]).base_version} for build in builds]
    await db.products.store_builds(conn, rows)
    oldest_first = sorted(rows, key=lambda build: build["build_id"])
    await db.products.store_versions(conn, [_version_of(build) for build in oldest_first], replace=False)


def _version_of(build: Mapping[str, Any]) -> dict[str, Any]:
    start, number = day_of(build["build_id"]), build["beta_number"]
    suffix = f"b{'' if number is None else number}" if build["build_type"] == "beta" else ""
    return {
        "product": build["product"],
        "name": build["version"] + suffix,
        "build_type": build["build_type"],
        "start_date": start,
        "end_date": start and start + timedelta(weeks=18 if build["build_type"] in _LONG_LIVED else 9),
    }
