"""The fields that bugs are searched and sorted by, each as the viewer sees it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from sqlalchemy import ColumnElement, FromClause, Integer, Text, and_, cast, exists, func, or_, select

from db.accounts import shown_login
from db.bugs.visibility import is_private_attachment, is_readable
from db.conditions import Expression, utc_day
from db.tables import bugs as tables
from db.tables.accounts import accounts, groups
from db.tables.bugs import bugs
from db.tables.products import products, versions
from db.viewer import Viewer

# Names and logins are equal in any letter case, and texts only in the same.
Kind: TypeAlias = Literal["text", "name", "login", "number", "time"]
Test: TypeAlias = Callable[[Expression], ColumnElement[bool]]


@dataclass(frozen=True)
class Field:
    kind: Kind
    has: Callable[[Viewer, Test], ColumnElement[bool]]  # whether one of a bug's values passes; never null
    value: Expression | None = None  # if a bug has only one


def _looked_up(column: Expression, reference: Expression) -> Expression:
    table = column.table.alias()
    return (
        select(table.c[column.name]).where(table.c.id == reference).correlate_except(table).scalar_subquery()
    )


def login_of(account_id: Expression) -> Expression:
    return func.coalesce(_looked_up(accounts.c.login, account_id), "", type_=Text())


def _one(kind: Kind, value: Expression) -> Field:
    return Field(kind, lambda _, test: test(value), value)


def _many(
    kind: Kind, table: FromClause, value: Callable[[FromClause], Expression], key: str = "bug_id"
) -> Field:
    def has(viewer: Viewer, test: Test) -> ColumnElement[bool]:
        part = table.alias()
        found = exists().where(part.c[key] == bugs.c.id, test(value(part))).correlate_except(part)
        if table is tables.bug_flags:
            return found.where(~is_private_attachment(viewer, part.c.attachment_id))
        return found.where(is_readable(viewer, part)) if "is_private" in part.c else found

    return Field(kind, has)


def _items(kind: Kind, column: Expression) -> Field:
    def has(_: Viewer, test: Test) -> ColumnElement[bool]:
        items = func.unnest(column).table_valued("item").render_derived()
        return exists().select_from(items).where(test(cast(items.c.item, Text))).correlate_except(items)

    return Field(kind, has)


PRODUCT_NAME = _looked_up(products.c.name, bugs.c.product_id)
COMPONENT_NAME = _looked_up(tables.components.c.name, bugs.c.component_id)
VERSION_NAME = _looked_up(versions.c.name, bugs.c.version_id)
_LISTED = ("status", "resolution", "priority", "severity", "platform", "op_sys")
_comment = _many("text", tables.bug_comments, lambda comment: comment.c.text)

FIELDS: dict[str, Field] = {
    "id": _one("number", bugs.c.id),
    "product": _one("name", PRODUCT_NAME),
    "component": _one("name", COMPONENT_NAME),
    "version": _one("name", VERSION_NAME),
    **{name: _one("name", bugs.c[name]) for name in (*_LISTED, "target_milestone") if name != "resolution"},
    "resolution": _one("name", func.coalesce(bugs.c.resolution, "")),
    **{name: _one("text", bugs.c[name]) for name in ("summary", "url", "whiteboard", "crash_signature")},
    **{name: _one("login", login_of(bugs.c[f"{name}_id"])) for name in ("creator", "assignee", "qa_contact")},
    **{name: _one("time", bugs.c[name]) for name in ("created", "changed")},
    **{
        name: _one("number", cast(bugs.c[name], Integer))
        for name in ("is_confirmed", "is_cc_accessible", "is_creator_accessible")
    },
    "days_unchanged": _one("number", cast(utc_day(func.now()) - utc_day(bugs.c.changed), Integer)),
    "duplicate_of": Field(
        "number",
        lambda _, test: and_(bugs.c.duplicate_of_id.is_not(None), test(bugs.c.duplicate_of_id)),
        bugs.c.duplicate_of_id,
    ),
    "keywords": _items("name", bugs.c.keywords),
    "see_also": _items("text", bugs.c.see_also),
    "aliases": _many("name", tables.bug_aliases, lambda link: link.c.alias),
    "cc": _many("login", tables.bug_cc, lambda link: login_of(link.c.account_id)),
    "groups": _many("name", tables.bug_groups, lambda link: _looked_up(groups.c.name, link.c.group_id)),
    "depends_on": _many("number", tables.bug_dependencies, lambda link: link.c.blocker_id, "blocked_id"),
    "blocks": _many("number", tables.bug_dependencies, lambda link: link.c.blocked_id, "blocker_id"),
    "comment": _comment,
    "commenter": _many("login", tables.bug_comments, lambda comment: login_of(comment.c.author_id)),
    "content": Field("text", lambda viewer, test: or_(test(bugs.c.summary), _comment.has(viewer, test))),
    "flags": _many("name", tables.bug_flags, lambda flag: flag.c.name + flag.c.status),
    "flag_setter": _many("login", tables.bug_flags, lambda flag: login_of(flag.c.setter_id)),
    "flag_requestee": _many("login", tables.bug_flags, lambda flag: login_of(flag.c.requestee_id)),
    "attachment_summary": _many("text", tables.bug_attachments, lambda file: file.c.summary),
    "attachment_file_name": _many("text", tables.bug_attachments, lambda file: file.c.file_name),
    "attachment_content_type": _many("name", tables.bug_attachments, lambda file: file.c.content_type),
    "attachment_is_patch": _many(
        "number", tables.bug_attachments, lambda file: cast(file.c.is_patch, Integer)
    ),
    "attachment_is_obsolete": _many(
        "number", tables.bug_attachments, lambda file: cast(file.c.is_obsolete, Integer)
    ),
}


def places(viewer: Viewer, name: str) -> list[Expression]:
    """What to sort by for a field; nothing if a bug can have many values of it."""
    field = FIELDS[name]
    if field.value is None:
        return []
    if name in _LISTED:
        listed = tables.bug_field_values.alias()
        place = select(listed.c.id).where(
            listed.c.field == name, func.lower(listed.c.value) == func.lower(field.value)
        )
        return [func.coalesce(place.correlate_except(listed).scalar_subquery(), 0)]
    if name == "version":
        return [_looked_up(versions.c.sort_key, bugs.c.version_id)]
    if field.kind in ("number", "time"):
        return [field.value]
    return [
        func.lower(shown_login(viewer, field.value) if field.kind == "login" else field.value).collate("C")
    ]
