"""Reading bugs and what hangs on them."""

from collections.abc import Sequence

from sqlalchemy import ColumnElement, Text, func, select, true

from db import accounts as account_queries
from db.bugs.visibility import is_hidden, is_visible
from db.conditions import (
    Condition,
    Expression,
    any_of,
    any_of_ignoring_case,
    array,
    equals,
    in_range,
    text_match,
)
from db.listing import Listing, Query
from db.products import named_any_of
from db.tables.accounts import accounts
from db.tables.bugs import (
    bug_aliases,
    bug_cc,
    bug_comments,
    bug_dependencies,
    bug_signatures,
    bugs,
    components,
)
from db.tables.products import products, versions
from db.viewer import Viewer


def _name_in(name: Expression, reference: Expression) -> Expression:
    return select(name).where(name.table.c.id == reference).correlate(bugs).scalar_subquery()


_component_name = _name_in(components.c.name, bugs.c.component_id)


def _bugs(viewer: Viewer) -> Query:
    alias = bug_aliases.alias()
    aliases = select(alias.c.alias).where(alias.c.bug_id == bugs.c.id).order_by(alias.c.alias)
    return select(
        bugs,
        _name_in(products.c.name, bugs.c.product_id).label("product_name"),
        _name_in(versions.c.name, bugs.c.version_id).label("version_name"),
        _component_name.label("component_name"),
        func.array(aliases.scalar_subquery()).label("aliases"),
    ).where(is_visible(viewer))


def _has_any_keyword(keywords: Sequence[str]) -> ColumnElement[bool]:
    return bugs.c.keywords.bool_op("&&")(array(keywords, Text()))


_listed_values: dict[str, Condition] = {
    name: any_of_ignoring_case(column)
    for name, column in {
        "components": _component_name,
        "statuses": bugs.c.status,
        "resolutions": bugs.c.resolution,
        "priorities": bugs.c.priority,
        "severities": bugs.c.severity,
    }.items()
}

BUGS = Listing(
    _bugs,
    order=(bugs.c.id,),
    filters={
        **_listed_values,
        "ids": any_of(bugs.c.id),
        "products": lambda names: named_any_of(bugs.c.product_id, names),
        "keywords": _has_any_keyword,
        "is_open": equals(bugs.c.is_open),
        "summary": text_match(bugs.c.summary),
        "created": in_range(bugs.c.created),
        "changed": in_range(bugs.c.changed),
    },
)
ALL = BUGS.everything()
BY_ID = BUGS.by(bugs.c.id)
BY_ALIAS = BUGS.through(bugs.c.id == bug_aliases.c.bug_id, func.lower(bug_aliases.c.alias, type_=Text()))
BY_PRODUCT = BUGS.by(bugs.c.product_id)
BY_COMPONENT = BUGS.by(bugs.c.component_id)
BY_VERSION = BUGS.by(bugs.c.version_id)
BY_ASSIGNEE = BUGS.by(bugs.c.assignee_id)
BY_SIGNATURE = BUGS.through(bugs.c.id == bug_signatures.c.bug_id, bug_signatures.c.signature_id)
DUPLICATES = BUGS.by(bugs.c.duplicate_of_id)
BLOCKERS = BUGS.through(bugs.c.id == bug_dependencies.c.blocker_id, bug_dependencies.c.blocked_id)
BLOCKED = BUGS.through(bugs.c.id == bug_dependencies.c.blocked_id, bug_dependencies.c.blocker_id)
CC = account_queries.USERS.through(accounts.c.id == bug_cc.c.account_id, bug_cc.c.bug_id)

IDS_BY_SIGNATURE = Listing(
    lambda viewer: select(bug_signatures.c.bug_id).where(~is_hidden(viewer, bug_signatures.c.bug_id)),
    order=(bug_signatures.c.bug_id,),
).by(bug_signatures.c.signature_id)

COMPONENTS = Listing(lambda _: select(components), order=(components.c.name, components.c.id))
COMPONENT_BY_ID = COMPONENTS.by(components.c.id)
COMPONENTS_BY_PRODUCT = COMPONENTS.by(components.c.product_id)


def _comments(viewer: Viewer) -> Query:
    may_read = true() if viewer.is_admin else ~bug_comments.c.is_private
    return select(bug_comments).where(may_read, ~is_hidden(viewer, bug_comments.c.bug_id))


COMMENTS_BY_BUG = Listing(_comments, order=(bug_comments.c.number, bug_comments.c.id)).by(
    bug_comments.c.bug_id
)
