"""Scheduled changes, their signoffs, and how many signoffs are required."""

from sqlalchemy import func, or_, select, update

from db.bulk import Values
from db.changes.store import Store
from db.conditions import any_of, any_of_ignoring_case, equals
from db.database import Connection, Row
from db.listing import Listing
from db.tables.changes import required_signoffs, scheduled_changes, signoffs

_changes = scheduled_changes.c
_is_guard = _changes.guard.is_not(None)
_WITHOUT_BLOB = select(*(column for column in _changes if column.name != "blob"), _is_guard.label("is_guard"))

CHANGES = Listing(
    lambda _: _WITHOUT_BLOB.where(~_changes.cancelled),
    order=(_changes.id,),
    filters={
        "kinds": any_of(_changes.kind),
        "keys": any_of(_changes.key),
        "complete": equals(_changes.complete),
        "scheduled_by": any_of_ignoring_case(_changes.scheduled_by),
    },
)
ALL = CHANGES.everything()
BY_ID = CHANGES.by(_changes.id)
PENDING_BY_OBJECT = Listing(lambda _: _WITHOUT_BLOB.where(~_changes.complete, ~_is_guard), CHANGES.order).by(
    _changes.kind, _changes.key
)
BLOB_BY_ID = Listing(lambda _: select(_changes.blob), CHANGES.order).by(_changes.id)
STORE = Store("scheduled_change", scheduled_changes, ("id",), CHANGES, unversioned=("failure",))

_GUARDS = _WITHOUT_BLOB.where(_is_guard).add_columns(
    *(_changes.guard[name].label(name) for name in ("baseline", "max_crash_ratio", "days"))
)
GUARDS = Listing(lambda _: _GUARDS, CHANGES.order)
GUARD_BY_ID = GUARDS.by(_changes.id)
GUARD_BY_HALT = GUARDS.by(_changes.halt_revision_id)
GUARDS_BY_RULE = GUARDS.by(_changes.key)

_SIGNOFFS = Listing(lambda _: select(signoffs), order=(signoffs.c.username,))
SIGNOFFS_BY_VERSION = _SIGNOFFS.by(signoffs.c.change_id, signoffs.c.change_version)
SIGNOFF_STORE = Store("signoff", signoffs, ("change_id", "change_version", "username"), _SIGNOFFS)

_required = required_signoffs.c
REQUIREMENTS = Listing(
    lambda _: select(required_signoffs, _required.product.label("product_name")),
    order=(_required.id,),
    filters={
        "product": equals(_required.product),
        "channel": equals(_required.channel),
        "role": equals(_required.role),
        "guards_permissions": equals(_required.channel.is_(None)),
    },
)
ALL_REQUIREMENTS = REQUIREMENTS.everything()
REQUIREMENT_STORE = Store(
    "required_signoff", required_signoffs, ("product", "channel", "role"), REQUIREMENTS, unversioned=("id",)
)


async def perhaps_due(conn: Connection) -> list[Row]:
    """Pending changes whose time has come or that wait for users. Of one time, higher priorities come first."""
    query = _WITHOUT_BLOB.where(~_changes.complete, or_(_changes.when <= func.now(), _changes.when.is_(None)))
    query = query.where(~_is_guard)
    priority = _changes.state["priority"].as_integer().desc().nulls_first()  # releases before their rules
    return list(await conn.execute(query.order_by(_changes.when, priority, _changes.id)))


async def guard(conn: Connection, id_: int) -> Row:
    return (await conn.execute(_GUARDS.where(_changes.id == id_))).one()


async def watching(conn: Connection) -> list[Row]:
    return list(await conn.execute(_GUARDS.where(~_changes.complete).order_by(_changes.id)))


async def note_failure(conn: Connection, change: Row, failure: Values | None) -> None:
    unedited = update(scheduled_changes).filter_by(id=change.id, data_version=change.data_version)
    await conn.execute(unedited.values(failure=failure))


async def keep_signoffs(conn: Connection, change_id: int, version: int) -> None:
    """Let the next version of a change have this one's signoffs too."""
    kept = select(*(c + 1 if c.name == "change_version" else c for c in signoffs.c))
    kept = kept.where(signoffs.c.change_id == change_id, signoffs.c.change_version == version)
    await conn.execute(signoffs.insert().from_select(signoffs.c.keys(), kept))
