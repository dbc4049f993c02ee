"""Signatures, each stored once."""

from collections.abc import Iterable

from sqlalchemy import Text, func, select
from sqlalchemy.dialects.postgresql import insert

from db.bugs.visibility import is_hidden
from db.conditions import array
from db.database import Connection
from db.listing import Listing, Query
from db.tables.bugs import bug_signatures
from db.tables.crashes import crash_counts, signatures
from db.viewer import Viewer


def _known_to(viewer: Viewer) -> Query:
    """A signature that only a hidden bug names would give that bug's text away."""
    has_crashes = select(crash_counts).where(crash_counts.c.signature_id == signatures.c.id)
    link = bug_signatures.alias()
    has_bugs = select(link).where(link.c.signature_id == signatures.c.id, ~is_hidden(viewer, link.c.bug_id))
    return select(signatures).where(has_crashes.exists() | has_bugs.exists())


SIGNATURES = Listing(_known_to, order=(signatures.c.text.collate("C"),))
BY_ID = SIGNATURES.by(signatures.c.id)
BY_TEXT = SIGNATURES.by(signatures.c.text)
BY_BUG = SIGNATURES.through(signatures.c.id == bug_signatures.c.signature_id, bug_signatures.c.bug_id)
LINKS_BY_BUG = Listing(
    lambda viewer: (
        select(bug_signatures.c.bug_id, signatures.c.text.label("signature"))
        .join_from(bug_signatures, signatures)
        .where(~is_hidden(viewer, bug_signatures.c.bug_id))
    ),
    order=SIGNATURES.order,
).by(bug_signatures.c.bug_id)


async def ensure(conn: Connection, texts: Iterable[str]) -> dict[str, int]:
    """The ids of these signatures, after adding the missing ones."""
    wanted = set(texts)
    ids = await _ids(conn, wanted)
    # In order, so that two writers cannot each wait for the other.
    if missing := sorted(wanted - ids.keys()):
        new = select(func.unnest(array(missing, Text())))
        await conn.execute(insert(signatures).from_select(["text"], new).on_conflict_do_nothing())
        ids |= await _ids(conn, missing)
    return ids


async def _ids(conn: Connection, texts: Iterable[str]) -> dict[str, int]:
    # With `= ANY`, Postgres would check each row that the hash index finds against the whole list.
    wanted = func.unnest(array(texts, Text())).column_valued()
    found = await conn.execute(select(signatures.c.text, signatures.c.id).where(signatures.c.text == wanted))
    return dict(found.all())
