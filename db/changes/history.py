"""Reading revisions."""

from sqlalchemy import func, select

from db.conditions import any_of, any_of_ignoring_case, equals, in_range
from db.database import Connection, Row
from db.listing import Listing
from db.tables.changes import revisions

_is_deletion = revisions.c.state.is_(None)

REVISIONS = Listing(
    lambda _: select(*(c for c in revisions.c if c.name != "blob"), _is_deletion.label("is_deletion")),
    order=(revisions.c.id,),
    descending=True,
    filters={
        "kinds": any_of(revisions.c.kind),
        "keys": any_of(revisions.c.key),
        "changed_by": any_of_ignoring_case(revisions.c.changed_by),
        "changed": in_range(revisions.c.changed),
        "is_deletion": equals(_is_deletion),
    },
)
ALL = REVISIONS.everything()
BY_ID = REVISIONS.by(revisions.c.id)
BY_OBJECT = REVISIONS.by(revisions.c.kind, revisions.c.key)
BLOB_BY_ID = Listing(lambda _: select(revisions.c.blob), order=(revisions.c.id,)).by(revisions.c.id)

_later, _earlier = revisions.alias(), revisions.alias()
_previous_id = select(func.max(_earlier.c.id)).where(
    _earlier.c.kind == _later.c.kind, _earlier.c.key == _later.c.key, _earlier.c.id < _later.c.id
)
PREVIOUS = REVISIONS.through(
    (revisions.c.kind == _later.c.kind) & (revisions.c.id == _previous_id.scalar_subquery()), _later.c.id
)


async def of_object(conn: Connection, kind: str, key: str, **equal: int) -> Row | None:
    """The object's latest revision, other than a deletion, that has this `id` or `data_version`."""
    query = select(revisions).filter_by(kind=kind, key=key, **equal).where(~_is_deletion)
    return (await conn.execute(query.order_by(revisions.c.id.desc()).limit(1))).first()


async def latest_id(conn: Connection) -> int:
    return await conn.scalar(select(func.max(revisions.c.id))) or 0


async def keys_changed_after(conn: Connection, kind: str, revision_id: int) -> set[str]:
    changed = select(revisions.c.key).where(revisions.c.id > revision_id, revisions.c.kind == kind)
    return set(await conn.scalars(changed))
