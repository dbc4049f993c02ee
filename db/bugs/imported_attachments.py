"""Writing imported bugs together with their attachments."""

from collections.abc import Iterable, Sequence

from sqlalchemy import delete, select

from db import accounts, bulk
from db.bugs import storage
from db.bulk import Values
from db.conditions import any_of
from db.database import Connection
from db.tables.bugs import bug_attachments, bug_field_values, bug_flags

_ROLES = ("setter", "requestee")


async def holders(conn: Connection, ids: Iterable[int]) -> dict[int, int]:
    """The bug of each of these attachments that is stored."""
    query = select(bug_attachments.c.id, bug_attachments.c.bug_id).where(any_of(bug_attachments.c.id)(ids))
    return dict((await conn.execute(query)).all())


async def store(conn: Connection, bugs: Sequence[storage.WholeBug], attachments: Sequence[Values]) -> None:
    """Each attachment replaces the one that has its id. The bugs' others stay, with their flags."""
    # Taken out first, as a bug's own flags replace all that it has.
    of_attachments = any_of(bug_flags.c.bug_id)(bug.id for bug in bugs) & bug_flags.c.attachment_id.is_not(
        None
    )
    earlier = await conn.execute(delete(bug_flags).where(of_attachments).returning(bug_flags))
    given = {each["id"] for each in attachments}
    flags = [row._asdict() for row in earlier if row.attachment_id not in given]
    await storage.store(conn, bugs)
    if attachments:
        flags += await _store_files(conn, attachments)
    await _add_flags(conn, flags)


async def _store_files(conn: Connection, attachments: Sequence[Values]) -> list[dict[str, object]]:
    """Gives their flags, as rows."""
    flags = [(each, flag) for each in attachments for flag in each["flags"]]
    logins = [each["creator"] for each in attachments] + [f[r] for _, f in flags for r in _ROLES if f[r]]
    people = await accounts.ensure(conn, logins, {})
    rows = [
        {name: each.get(name) for name in bug_attachments.c.keys()} | {"creator_id": people[each["creator"]]}  # noqa: SIM118
        for each in attachments
    ]
    await bulk.reserve_ids(conn, bug_attachments, max(each["id"] for each in attachments))
    await bulk.upsert(conn, bug_attachments, rows, key=["id"])
    kinds = [{"field": "imported_flag", "value": name} for name in sorted({f["name"] for _, f in flags})]
    await bulk.insert_missing(conn, bug_field_values, kinds)
    return [
        {name: value for name, value in flag.items() if name not in _ROLES}
        | {f"{role}_id": people.get(flag[role]) for role in _ROLES}
        | {"bug_id": each["bug_id"], "attachment_id": each["id"]}
        for each, flag in flags
    ]


async def _add_flags(conn: Connection, flags: Sequence[Values]) -> None:
    """A flag keeps its id if that is free."""
    numbered = {flag["id"]: flag for flag in flags if flag["id"]}
    if numbered:
        await bulk.reserve_ids(conn, bug_flags, max(numbered))
        for taken in await conn.scalars(select(bug_flags.c.id).where(any_of(bug_flags.c.id)(numbered))):
            del numbered[taken]
    others = [flag for flag in flags if numbered.get(flag["id"]) is not flag]
    await bulk.insert_all(conn, bug_flags, list(numbered.values()))
    await bulk.insert_all(conn, bug_flags, [{k: v for k, v in flag.items() if k != "id"} for flag in others])
