"""Whole bugs in Bugzilla's shape. Without personal data, they are what a signed-out visitor sees."""

from itertools import chain
from typing import Any

from sqlalchemy import Table, func, literal, select, true
from sqlalchemy.dialects.postgresql import JSONB, aggregate_order_by

from db.bugs.history import Changes
from db.bugs.visibility import is_hidden, is_visible
from db.conditions import Expression
from db.export.flat import named
from db.listing import Query
from db.tables import bugs as tables
from db.tables.accounts import accounts, groups
from db.tables.bugs import bugs
from db.tables.crashes import signatures
from db.tables.products import products, versions
from db.viewer import ANONYMOUS

_OWN = """
    summary status resolution is_open is_confirmed priority severity platform op_sys target_milestone url
    whiteboard crash_signature:cf_crash_signature keywords see_also duplicate_of_id:dupe_of
    is_creator_accessible is_cc_accessible created:creation_time changed:last_change_time
"""
_PEOPLE = {
    "creator": bugs.c.creator_id,
    "assigned_to": bugs.c.assignee_id,
    "qa_contact": bugs.c.qa_contact_id,
}


def all_links(personal: bool) -> Query:
    links = tables.bug_signatures
    query = select(links.c.bug_id, signatures.c.text.label("signature")).join_from(links, signatures)
    shown = true() if personal else ~is_hidden(ANONYMOUS, links.c.bug_id)
    return query.where(shown).order_by(links.c.bug_id, signatures.c.text)


def all_bugs(personal: bool) -> Query:
    login = accounts.c.login if personal else func.split_part(accounts.c.login, "@", 1)
    detail = _object(login.label("name"), accounts.c.real_name)

    def person(account_id: Expression, shown: Expression = login) -> Any:
        return select(shown).where(accounts.c.id == account_id).correlate_except(accounts).scalar_subquery()

    def name(table: Table, id_: Expression) -> Any:
        return select(table.c.name).where(table.c.id == id_).scalar_subquery()

    comments, flags, history = tables.bug_comments, tables.bug_flags, tables.bug_history
    cc, links = tables.bug_cc, tables.bug_dependencies
    on_cc = (cc.c.bug_id == bugs.c.id, cc.c.account_id == accounts.c.id)
    in_group = (tables.bug_groups.c.bug_id == bugs.c.id, tables.bug_groups.c.group_id == groups.c.id)
    comment = _object(
        *named(comments, "id number:count text created:creation_time is_private tags attachment_id"),
        person(comments.c.author_id).label("creator"),
    )
    flag = _object(
        *named(flags, "id name status created:creation_date changed:modification_date"),
        person(flags.c.setter_id).label("setter"),
        person(flags.c.requestee_id).label("requestee"),
    )
    files = tables.bug_attachments
    its_flags = _list(flag, flags.c.attachment_id == files.c.id, order=(flags.c.id,), within=files)
    attachment = _object(
        *named(files, "id file_name summary content_type is_patch is_private is_obsolete"),
        *named(files, "created:creation_time changed:last_change_time"),
        person(files.c.creator_id).label("creator"),
        func.translate(func.encode(files.c.data, "base64"), "\n", "").label("data"),
        its_flags.label("flags"),
    )
    changes = history.c.changes if personal else _public_changes()
    edit = _object(
        person(history.c.author_id).label("who"),
        history.c.created.label("when"),
        changes.label("changes"),
    )
    parts = {
        "alias": _list(tables.bug_aliases.c.alias, tables.bug_aliases.c.bug_id == bugs.c.id),
        "cc": _list(login, *on_cc),
        "groups": _list(groups.c.name, *in_group),
        "blocks": _list(links.c.blocked_id, links.c.blocker_id == bugs.c.id),
        "depends_on": _list(links.c.blocker_id, links.c.blocked_id == bugs.c.id),
        **{f"{role}_detail": person(id_, detail) for role, id_ in _PEOPLE.items()},
        "cc_detail": _list(detail, *on_cc),
        "comments": _list(
            comment,
            comments.c.bug_id == bugs.c.id,
            true() if personal else ~comments.c.is_private,
            order=(comments.c.number, comments.c.id),
        ),
        "flags": _list(
            flag, flags.c.bug_id == bugs.c.id, flags.c.attachment_id.is_(None), order=(flags.c.id,)
        ),
        "history": _list(edit, history.c.bug_id == bugs.c.id, changes.is_not(None), order=(history.c.id,)),
        "attachments": _list(
            attachment,
            files.c.bug_id == bugs.c.id,
            true() if personal else ~files.c.is_private,
            order=(files.c.id,),
        ),
    }
    query = select(
        bugs.c.id,
        name(products, bugs.c.product_id).label("product"),
        name(tables.components, bugs.c.component_id).label("component"),
        name(versions, bugs.c.version_id).label("version"),
        *named(bugs, _OWN),
        *(person(id_).label(role) for role, id_ in _PEOPLE.items()),
        *(part.label(label) for label, part in parts.items()),
    )
    return query.where(true() if personal else is_visible(ANONYMOUS)).order_by(bugs.c.id)


def _object(*values: Any) -> Expression:
    pairs = ((literal(str(value.name), literal_execute=True), value) for value in values)
    return func.jsonb_build_object(*chain.from_iterable(pairs), type_=JSONB)


def _list(
    item: Expression, *conditions: Expression, order: tuple[Expression, ...] = (), within: Table = bugs
) -> Any:
    items = func.jsonb_agg(aggregate_order_by(item, *(order or (item,))))
    query = select(func.coalesce(items, func.jsonb_build_array(), type_=JSONB)).where(*conditions)
    return query.correlate(within).scalar_subquery()


def _public_changes() -> Any:
    """Null if a visitor sees nothing of the entry."""
    each = Changes(ANONYMOUS, tables.bug_history)
    change = each.table.c.change.concat(
        _object(*(each.shown(side).label(side) for side in ("removed", "added")))
    )
    listed = func.jsonb_agg(aggregate_order_by(change, each.table.c.place), type_=JSONB)
    return (
        select(listed)
        .select_from(each.table)
        .where(each.is_shown)
        .correlate(tables.bug_history)
        .scalar_subquery()
    )
