"""Writing whole bugs, as an import brings them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import BigInteger, Table, Text, and_, delete, func, select

from db import accounts, bulk, products
from db.bulk import Values
from db.conditions import any_of
from db.crashes import signatures
from db.database import Connection
from db.listing import key_table
from db.tables import bugs as tables
from db.tables.accounts import groups

_LISTED_FIELDS = ("status", "resolution", "priority", "severity", "platform", "op_sys")
_PARTS = {"comments": tables.bug_comments, "flags": tables.bug_flags, "history": tables.bug_history}
_PEOPLE = ("creator", "assignee", "qa_contact", "author", "setter", "requestee")


@dataclass(frozen=True)
class WholeBug:
    """A bug with products, components, versions and people still named, not numbered.

    A part that is None was not given, and stays as it is stored.
    """

    id: int
    product: str
    component: str
    version: str
    fields: Values
    aliases: Sequence[str]
    signatures: Sequence[str]
    real_names: Mapping[str, str]
    cc: Sequence[str] | None
    groups: Sequence[str] | None
    blocks: Sequence[int] | None
    depends_on: Sequence[int] | None
    comments: Sequence[Values] | None
    flags: Sequence[Values] | None
    history: Sequence[Values] | None

    def logins(self) -> Iterable[str]:
        for part in (self.fields, *(self.comments or ()), *(self.flags or ()), *(self.history or ())):
            yield from (part[role] for role in _PEOPLE if part.get(role))
        yield from self.cc or ()


async def store(conn: Connection, given: Sequence[WholeBug]) -> None:
    """Store bugs of distinct ids, each replacing the one that has its id, and create whatever they name."""
    real_names = {login: name for bug in given for login, name in bug.real_names.items()}
    people = await accounts.ensure(conn, (login for bug in given for login in bug.logins()), real_names)
    await _store_rows(conn, given, people)

    group_ids = await bulk.ensure_names(
        conn, groups.c.name, (name for bug in given for name in bug.groups or ())
    )
    await _replace(conn, tables.bug_aliases, {b.id: [{"alias": a} for a in b.aliases] for b in given})
    await _replace(
        conn,
        tables.bug_cc,
        {b.id: [{"account_id": people[c]} for c in b.cc] for b in given if b.cc is not None},
    )
    await _replace(
        conn,
        tables.bug_groups,
        {b.id: [{"group_id": group_ids[g]} for g in b.groups] for b in given if b.groups is not None},
    )
    for part, table in _PARTS.items():
        parts = {bug.id: rows for bug in given if (rows := getattr(bug, part)) is not None}
        await _replace(
            conn, table, {id_: [_numbered(row, people) for row in rows] for id_, rows in parts.items()}
        )
    # A new attachment must not take the number of one that an imported comment is about.
    if attachment_ids := [
        id_ for bug in given for each in bug.comments or () if (id_ := each.get("attachment_id"))
    ]:
        await bulk.reserve_ids(conn, tables.bug_attachments, max(attachment_ids))
    await _replace_dependencies(conn, given)
    await replace_signatures(conn, {bug.id: bug.signatures for bug in given})


async def replace_signatures(conn: Connection, texts_by_bug: Mapping[int, Sequence[str]]) -> None:
    links = tables.bug_signatures
    await conn.execute(delete(links).where(any_of(links.c.bug_id)(texts_by_bug), ~links.c.stands_alone))
    pairs = [(bug_id, text) for bug_id, texts in texts_by_bug.items() for text in texts]
    await link_signatures(conn, pairs, stand_alone=False)


async def link_signatures(conn: Connection, pairs: Sequence[tuple[int, str]], *, stand_alone: bool) -> None:
    ids = await signatures.ensure(conn, (text for _, text in pairs))
    rows = [
        {"bug_id": bug_id, "signature_id": ids[text], "stands_alone": stand_alone} for bug_id, text in pairs
    ]
    if stand_alone:
        await bulk.upsert(conn, tables.bug_signatures, rows, key=list(tables.bug_signatures.primary_key))
    else:
        await bulk.insert_missing(conn, tables.bug_signatures, rows)


async def alias_holders(conn: Connection, aliases: Iterable[str]) -> dict[str, int]:
    """The bugs that have these aliases now, by the alias in lower case."""
    alias = func.lower(tables.bug_aliases.c.alias, type_=Text())
    query = select(alias, tables.bug_aliases.c.bug_id).where(any_of(alias)(name.lower() for name in aliases))
    return dict((await conn.execute(query)).all())


async def _store_rows(conn: Connection, given: Sequence[WholeBug], people: Mapping[str, int]) -> None:
    product_ids = await products.ensure(conn, (bug.product for bug in given), "in_tracker")
    version_ids = await products.ensure_tracker_versions(
        conn, ((product_ids[b.product], b.version) for b in given)
    )
    component_ids = await _ensure_components(conn, [(product_ids[b.product], b.component) for b in given])
    milestones = dict.fromkeys(
        (product_ids[bug.product], name) for bug in given for name in ("---", bug.fields["target_milestone"])
    )
    await bulk.insert_missing(
        conn, tables.milestones, [{"product_id": p, "name": name} for p, name in milestones]
    )

    listed = [(field, bug.fields[field]) for bug in given for field in _LISTED_FIELDS]
    listed += [("keyword", keyword) for bug in given for keyword in bug.fields["keywords"]]
    listed += [("imported_flag", flag["name"]) for bug in given for flag in bug.flags or ()]
    values = [{"field": field, "value": value} for field, value in dict.fromkeys(listed) if value]
    await bulk.insert_missing(conn, tables.bug_field_values, values)

    rows = [
        _numbered(bug.fields, people)
        | {
            "id": bug.id,
            "product_id": (product_id := product_ids[bug.product]),
            "component_id": component_ids[product_id, bug.component],
            "version_id": version_ids[product_id, bug.version],
        }
        for bug in given
    ]
    await bulk.reserve_ids(conn, tables.bugs, max(bug.id for bug in given))
    await bulk.upsert(conn, tables.bugs, rows, key=["id"])


async def _ensure_components(conn: Connection, keys: list[tuple[int, str]]) -> dict[tuple[int, str], int]:
    components, keys = tables.components, list(dict.fromkeys(keys))
    await bulk.insert_missing(conn, components, [{"product_id": id_, "name": name} for id_, name in keys])
    wanted = key_table(keys, product_id=BigInteger(), name=Text())
    same = and_(
        components.c.product_id == wanted.c.product_id,
        func.lower(components.c.name) == func.lower(wanted.c.name),
    )
    return {
        (row.product_id, row.name): row.id
        for row in await conn.execute(select(wanted, components.c.id).where(same))
    }


def _numbered(row: Values, people: Mapping[str, int]) -> dict[str, Any]:
    """The row with account ids in place of logins."""
    ids = {f"{role}_id": people.get(row[role]) for role in _PEOPLE if role in row}
    return {name: value for name, value in row.items() if name not in _PEOPLE} | ids


async def _replace(conn: Connection, table: Table, rows_by_bug: Mapping[int, Sequence[Values]]) -> None:
    await conn.execute(delete(table).where(any_of(table.c.bug_id)(rows_by_bug)))
    rows = [{**row, "bug_id": bug_id} for bug_id, rows in rows_by_bug.items() for row in rows]
    if "id" not in table.c:
        await bulk.insert_missing(conn, table, rows)  # a link that is given twice
        return
    # Real exports repeat a comment's id on another bug. The later comment is kept, under a new id.
    wanted = {row["id"] for row in rows if row.get("id")}
    free = wanted - set(await conn.scalars(select(table.c.id).where(any_of(table.c.id)(wanted))))
    if free:
        await bulk.reserve_ids(conn, table, max(free))
    numbered, unnumbered = [], []
    for row in rows:
        if (id_ := row.pop("id", None)) in free:
            free.remove(id_)
            numbered.append(row | {"id": id_})
        else:
            unnumbered.append(row)
    await bulk.insert_all(conn, table, numbered)
    await bulk.insert_all(conn, table, unnumbered)


async def _replace_dependencies(conn: Connection, given: Sequence[WholeBug]) -> None:
    table = tables.bug_dependencies
    restated = any_of(table.c.blocker_id)(bug.id for bug in given if bug.blocks is not None)
    restated |= any_of(table.c.blocked_id)(bug.id for bug in given if bug.depends_on is not None)
    await conn.execute(delete(table).where(restated))
    rows = [{"blocker_id": bug.id, "blocked_id": other} for bug in given for other in bug.blocks or ()]
    rows += [{"blocker_id": other, "blocked_id": bug.id} for bug in given for other in bug.depends_on or ()]
    await bulk.insert_missing(conn, table, rows)
