"""Reading bugs."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Text, and_, func, select

from db import accounts as account_queries
from db.bugs import filters, searchable
from db.bugs.visibility import is_hidden, is_visible
from db.conditions import Expression, Filter
from db.database import Connection, Row
from db.listing import KeyColumns, Keys, Listing, Query, Relation
from db.statements import Statement, kept
from db.tables.accounts import accounts, groups
from db.tables.bugs import bug_aliases, bug_cc, bug_dependencies, bug_groups, bug_signatures, bugs
from db.viewer import Viewer

_alias = bug_aliases.alias()
_aliases = select(_alias.c.alias).where(_alias.c.bug_id == bugs.c.id).order_by(_alias.c.alias.collate("C"))
WHOLE = select(
    bugs,
    searchable.PRODUCT_NAME.label("product_name"),
    searchable.VERSION_NAME.label("version_name"),
    searchable.COMPONENT_NAME.label("component_name"),
    func.array(_aliases.scalar_subquery()).label("aliases"),
)


class _Bugs(Listing):
    def matching(self, viewer: Viewer, given: Filter) -> Query:
        return self.visible(viewer).where(filters.holds(viewer, given))


def _by_alias(listing: Listing) -> Relation:
    return Relation(
        listing,
        KeyColumns(name=Text()),
        lambda parent: and_(
            bugs.c.id == bug_aliases.c.bug_id, func.lower(bug_aliases.c.alias) == func.lower(parent.c.name)
        ),
    )


def _numbers(shown: Expression, key: Expression) -> Relation:
    return Listing(lambda _: select(shown), order=(shown,)).by(key)


BUGS = _Bugs(lambda viewer: WHOLE.where(is_visible(viewer)), order=(bugs.c.id,))
ALL = BUGS.everything()
BY_ID = BUGS.by(bugs.c.id)
BY_ALIAS = _by_alias(BUGS)
BY_PRODUCT = BUGS.by(bugs.c.product_id)
BY_COMPONENT = BUGS.by(bugs.c.component_id)
BY_VERSION = BUGS.by(bugs.c.version_id)
BY_ASSIGNEE = BUGS.by(bugs.c.assignee_id)
BY_SIGNATURE = BUGS.through(bugs.c.id == bug_signatures.c.bug_id, bug_signatures.c.signature_id)
DUPLICATES = BUGS.by(bugs.c.duplicate_of_id)
BLOCKERS = BUGS.through(bugs.c.id == bug_dependencies.c.blocker_id, bug_dependencies.c.blocked_id)
BLOCKED = BUGS.through(bugs.c.id == bug_dependencies.c.blocked_id, bug_dependencies.c.blocker_id)
BLOCKER_IDS = _numbers(bug_dependencies.c.blocker_id, bug_dependencies.c.blocked_id)
BLOCKED_IDS = _numbers(bug_dependencies.c.blocked_id, bug_dependencies.c.blocker_id)
CC = account_queries.USERS.through(accounts.c.id == bug_cc.c.account_id, bug_cc.c.bug_id)
GROUP_NAMES = Listing(lambda _: select(groups.c.name), order=(groups.c.name.collate("C"),)).through(
    groups.c.id == bug_groups.c.group_id, bug_groups.c.bug_id
)

IDS_BY_SIGNATURE = Listing(
    lambda viewer: select(bug_signatures.c.bug_id).where(~is_hidden(viewer, bug_signatures.c.bug_id)),
    order=(bug_signatures.c.bug_id,),
).by(bug_signatures.c.signature_id)

# All that anyone may learn of any bug: that there is one, and whether it is kept from them.
_PRESENCE = Listing(
    lambda viewer: select(bugs.c.id, (~is_visible(viewer)).label("is_restricted")), order=(bugs.c.id,)
)
PRESENCE_BY_ID = _PRESENCE.by(bugs.c.id)
PRESENCE_BY_ALIAS = _by_alias(_PRESENCE)


async def ordered(
    conn: Connection,
    viewer: Viewer,
    keys: Keys,
    given: Filter,
    order: Sequence[tuple[str, bool]],
    limit: int,
    offset: int,
) -> list[list[Row]]:
    """A slice of the matching bugs, in an order given as pairs of a field and whether it descends."""

    def statement() -> Statement:
        places: list[Any] = [
            place.desc() if descends else place
            for field, descends in order
            for place in searchable.places(viewer, field)
        ]
        query = BUGS.matching(viewer, given).order_by(*places, bugs.c.id).limit(limit).offset(offset)
        return Statement(query)

    key = (ordered, viewer.key, given, tuple(order), limit, offset)
    return [list(await kept(key, statement).rows(conn, {}))] * len(keys)
