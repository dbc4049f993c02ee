"""Every kind of row under the names that an import reads."""

from collections.abc import AsyncIterator, Callable, Sequence

from db.database import Connection, Row
from db.export import bugs, flat
from db.listing import Query

# Each takes whether personal data is wanted. With it comes how many rows to hold at a time.
_KINDS: dict[str, tuple[Callable[[bool], Query], int]] = {
    "products": (flat.all_products, 1000),
    "versions": (flat.all_versions, 1000),
    "builds": (flat.all_builds, 1000),
    "adu": (flat.all_active_users, 1000),
    "crashes": (flat.all_crashes, 500),
    "bug-signatures": (bugs.all_links, 1000),
    "bugs": (bugs.all_bugs, 5),
    "rules": (flat.all_rules, 1000),
    "releases": (flat.all_releases, 1),
    "permissions": (flat.all_permissions, 1000),
    "feedback": (flat.all_feedback, 1000),
}


def columns(kind: str, *, personal: bool) -> list[str]:
    return [str(name) for name in _KINDS[kind][0](personal).selected_columns.keys()]  # noqa: SIM118


async def batches(conn: Connection, kind: str, *, personal: bool) -> AsyncIterator[Sequence[Row]]:
    query, size = _KINDS[kind]
    async with conn.stream(query(personal).execution_options(yield_per=size)) as result:
        async for rows in result.partitions():
            yield rows
