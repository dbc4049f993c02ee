"""Reading a bug in order to change it, and writing the change."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple, TypeAlias

from sqlalchemy import BigInteger, delete, func, literal, select
from sqlalchemy.dialects.postgresql import JSONB

from db import bulk
from db.bugs.queries import WHOLE
from db.bugs.searchable import login_of
from db.conditions import Expression, any_of, array
from db.database import Connection, Row
from db.records import Records
from db.tables import bugs as tables
from db.tables.accounts import accounts, groups
from db.tables.bugs import bug_cc, bug_dependencies, bug_flags, bug_groups, bugs

# A bug's fields by name. A list is a frozenset, and a reference is `Named`.
State: TypeAlias = dict[str, Any]

BUGS, COMMENTS, HISTORY = Records(bugs), Records(tables.bug_comments), Records(tables.bug_history)
ATTACHMENTS, FLAGS, ACCOUNTS = Records(tables.bug_attachments), Records(bug_flags), Records(accounts, "login")

_WRITERS_LOCK = 0x42554753  # "BUGS"
_PLACES, _PEOPLE = ("product", "component", "version"), ("creator", "assignee", "qa_contact")
_ARRAYS = ("keywords", "see_also")
_PLAIN = (
    "summary", "status", "resolution", "is_open", "is_confirmed", "priority", "severity", "platform", "op_sys",
    "target_milestone", "url", "whiteboard", "crash_signature", "is_creator_accessible", "is_cc_accessible",
    "created", "changed",
)  # fmt: skip
# For each list kept in a table of its own: the column that holds the bug, and the one that holds the item.
_LINKS = {
    "aliases": (tables.bug_aliases.c.bug_id, tables.bug_aliases.c.alias),
    "cc": (bug_cc.c.bug_id, bug_cc.c.account_id),
    "groups": (bug_groups.c.bug_id, bug_groups.c.group_id),
    "depends_on": (bug_dependencies.c.blocked_id, bug_dependencies.c.blocker_id),
    "blocks": (bug_dependencies.c.blocker_id, bug_dependencies.c.blocked_id),
}


class Named(NamedTuple):
    id: int
    name: str

    def __str__(self) -> str:
        return self.name


async def take_turn(conn: Connection) -> None:
    """Wait for other writers: loops, aliases and comment numbers are checked across rows."""
    await conn.execute(select(func.pg_advisory_xact_lock(_WRITERS_LOCK)))


def _numbers(name: str) -> Expression:
    owner, item = _LINKS[name]
    return func.array(select(item).where(owner == bugs.c.id).scalar_subquery()).label(name)


def _names(name: str, shown: Expression) -> Expression:
    owner, item = _LINKS[name]
    pairs = select(func.jsonb_object_agg(shown, item, type_=JSONB)).where(
        owner == bugs.c.id, item == shown.table.c.id
    )
    return pairs.scalar_subquery().label(name)


_STATE = WHOLE.add_columns(
    *(login_of(bugs.c[f"{name}_id"]).label(f"{name}_name") for name in _PEOPLE),
    *map(_numbers, ("depends_on", "blocks")),
    _names("cc", accounts.c.login),
    _names("groups", groups.c.name),
)


async def state_of(conn: Connection, bug_id: int) -> State | None:
    if (row := (await conn.execute(_STATE.where(bugs.c.id == bug_id))).mappings().first()) is None:
        return None
    return {
        **{name: row[name] for name in _PLAIN},
        **{
            name: row[f"{name}_id"] and Named(row[f"{name}_id"], row[f"{name}_name"])
            for name in _PLACES + _PEOPLE
        },
        **{name: frozenset(row[name]) for name in (*_ARRAYS, "aliases", "depends_on", "blocks")},
        **{
            name: frozenset(Named(id_, text) for text, id_ in (row[name] or {}).items())
            for name in ("cc", "groups")
        },
        "duplicate_of": row["duplicate_of_id"],
    }


def columns_of(state: Mapping[str, Any]) -> dict[str, Any]:
    references = (*_PLACES, *_PEOPLE, "duplicate_of")
    return {
        **{name: state[name] for name in _PLAIN if name in state},
        **{f"{name}_id": _stored(state[name]) for name in references if name in state},
        **{name: sorted(state[name]) for name in _ARRAYS if name in state},
    }


async def write(conn: Connection, bug_id: int, before: State, after: State) -> None:
    changed = {name: value for name, value in after.items() if value != before[name]}
    await BUGS.change(conn, bug_id, **columns_of(changed))
    for name in changed.keys() & _LINKS.keys():
        (owner, item), old, new = _LINKS[name], before[name], after[name]
        await conn.execute(delete(owner.table).where(owner == bug_id, any_of(item)(map(_stored, old - new))))
        await bulk.insert_missing(
            conn, owner.table, [{owner.name: bug_id, item.name: _stored(each)} for each in new - old]
        )


def _stored(value: Any) -> Any:
    return value.id if isinstance(value, Named) else value


async def add_comment(conn: Connection, bug_id: int, **values: Any) -> int:
    last = select(func.max(tables.bug_comments.c.number)).where(tables.bug_comments.c.bug_id == bug_id)
    number = func.coalesce(last.scalar_subquery() + 1, 0)
    return await COMMENTS.add(conn, bug_id=bug_id, number=number, tags=[], **values)


async def flags_of(conn: Connection, bug_id: int, attachment_id: int | None) -> list[Row]:
    query = select(bug_flags, login_of(bug_flags.c.requestee_id).label("requestee"))
    return list(
        await conn.execute(
            query.where(bug_flags.c.bug_id == bug_id, bug_flags.c.attachment_id == attachment_id)
        )
    )


async def depends_on_any(
    conn: Connection, bug_ids: Collection[int], blocker_ids: Collection[int], without: int
) -> bool:
    """Whether one of the bugs is, or waits for, one of the blockers, by a chain that avoids `without`."""
    reached = select(func.unnest(array(bug_ids, BigInteger()), type_=BigInteger).label("id")).cte(
        recursive=True
    )
    link = bug_dependencies.c
    reached = reached.union(
        select(link.blocker_id).where(link.blocked_id == reached.c.id, link.blocker_id != without)
    )
    return bool(await conn.scalar(select(select(reached).where(any_of(reached.c.id)(blocker_ids)).exists())))


async def repeats(conn: Connection, bug_id: int, original_id: int) -> bool:
    """Whether a bug is the original, or leads to it by a chain of duplicates."""
    reached = select(literal(bug_id, BigInteger).label("id")).cte(recursive=True)
    reached = reached.union(select(bugs.c.duplicate_of_id).where(bugs.c.id == reached.c.id))
    return bool(await conn.scalar(select(select(reached).where(reached.c.id == original_id).exists())))
