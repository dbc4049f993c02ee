"""Finding scheduled changes and required signoffs, and what a change still lacks."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from db.accounts import PERMISSION_STORE
from db.changes import scheduled
from db.database import Connection
from db.viewer import Viewer
from resolvers.changes.safeguards import Safeguards, counts_by_role
from resolvers.changes.scheduling import KINDS, edit_of
from resolvers.context import Context
from resolvers.errors import Code, Problem
from resolvers.reading import Reader, Row
from resolvers.values import as_id

_reader = Reader(signed_in_only="scheduled changes and signoffs")

find = _reader.page(scheduled.ALL)
find_requirements = _reader.page(scheduled.ALL_REQUIREMENTS)
signoffs_of_version = _reader.all(scheduled.SIGNOFFS_BY_VERSION)
pending_of_object = _reader.one(scheduled.PENDING_BY_OBJECT)
blobs_by_id = _reader.values(scheduled.BLOB_BY_ID)
_by_id = _reader.one(scheduled.BY_ID)


class SignoffNeed(NamedTuple):
    role: str
    count_required: int
    count_missing: int


async def by_id(context: Context, id_: str) -> Row | None:
    return await _by_id(context, as_id(id_))


def failure_of(change: Row) -> Problem | None:
    return Problem(Code(change.failure["code"]), change.failure["message"]) if change.failure else None


async def signoff_needs(context: Context, change: Row) -> list[SignoffNeed]:
    if change.complete:
        return []
    safeguards, current = await context.load(_surroundings, None)
    kind = KINDS[change.kind]
    edit = edit_of(change._asdict(), current.get((change.kind, change.key)))
    required = counts_by_role(kind.requirements(safeguards, edit))
    given = await signoffs_of_version(context, (change.id, change.data_version))
    missing = safeguards.missing(required, (each._asdict() for each in given))
    return [SignoffNeed(role, count, missing.get(role, 0)) for role, count in required.items()]


async def _surroundings(
    conn: Connection, viewer: Viewer, keys: Sequence[None]
) -> list[tuple[Safeguards, Any]]:
    """The safeguards, and the objects whose requirements depend on more than their key."""
    safeguards = await Safeguards.load(conn)
    current = {("rule", str(rule["id"])): rule for rule in safeguards.rules}
    current |= {("permission", PERMISSION_STORE.key_text(p)): p for p in await PERMISSION_STORE.all(conn)}
    return [(safeguards, current)]
