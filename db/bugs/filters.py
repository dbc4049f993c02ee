"""A bug filter as SQL. No condition is ever null, so each can be negated."""

import operator
import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Text,
    and_,
    any_,
    cast,
    exists,
    false,
    func,
    literal,
    or_,
    true,
)

from db.accounts import shown_login
from db.bugs import history
from db.bugs.searchable import FIELDS, Kind, login_of
from db.bugs.visibility import is_readable
from db.conditions import (
    Condition,
    Expression,
    Filter,
    all_of,
    any_of,
    any_of_ignoring_case,
    array,
    equals,
    in_range,
    text_match,
)
from db.products import named_any_of
from db.tables.bugs import bug_comments, bug_history, bugs
from db.viewer import Viewer

COMPARISONS = {"lt": operator.lt, "lte": operator.le, "gt": operator.gt, "gte": operator.ge}
_LISTS = {
    "components": "component", "statuses": "status", "resolutions": "resolution", "priorities": "priority",
    "severities": "severity", "keywords": "keywords",
}  # fmt: skip


def holds(viewer: Viewer, given: Filter) -> ColumnElement[bool]:
    inner = partial(holds, viewer)
    conditions: dict[str, Condition] = {
        **{name: partial(_matches, viewer, field, "equals") for name, field in _LISTS.items()},
        "ids": any_of(bugs.c.id),
        "products": lambda names: named_any_of(bugs.c.product_id, names),
        "is_open": equals(bugs.c.is_open),
        "summary": text_match(bugs.c.summary),
        "created": in_range(bugs.c.created),
        "changed": in_range(bugs.c.changed),
        "match": lambda match: _matches(viewer, **dict(match)),
        "history": lambda change: _was_changed(viewer, dict(change)),
        "and_": lambda parts: and_(true(), *map(inner, parts)),
        "or_": lambda parts: or_(false(), *map(inner, parts)),
        "not_": lambda part: ~inner(part),
    }
    return all_of(conditions, given)


def _matches(viewer: Viewer, field: str, operator: str, values: Sequence[Any]) -> ColumnElement[bool]:
    searched = FIELDS[field]
    if operator == "is_empty":
        return ~searched.has(viewer, lambda value: cast(value, Text) != "")
    return searched.has(viewer, partial(_passes, viewer, searched.kind, operator, values))


def _passes(
    viewer: Viewer, kind: Kind, how: str, wanted: Sequence[Any], value: Expression
) -> ColumnElement[bool]:
    if kind == "login" and not viewer.is_signed_in:
        # A part of a domain never matches, or an address could be guessed letter by letter.
        short = _passes(viewer, "name", how, wanted, shown_login(viewer, value))
        return short if how == "regexp" or how in COMPARISONS else short | any_of_ignoring_case(value)(wanted)
    if how == "equals":
        if kind == "number":
            return value == any_(array(wanted, BigInteger()))
        return (any_of_ignoring_case if kind in ("name", "login") else any_of)(value)(wanted)
    if how in COMPARISONS:
        if kind == "number":
            return or_(false(), *(COMPARISONS[how](value, literal(each, BigInteger)) for each in wanted))
        ordered = value if kind == "time" else value.collate("C")
        return or_(false(), *(COMPARISONS[how](ordered, each) for each in wanted))
    return or_(false(), *(_text_passes(how, cast(value, Text), each) for each in wanted))


def _text_passes(how: str, text: Expression, wanted: str) -> ColumnElement[bool]:
    if how == "contains":
        return func.strpos(func.lower(text), func.lower(wanted)) > 0
    if how == "contains_exactly":
        return func.strpos(text, wanted) > 0
    return text.bool_op("~*")(
        wanted if how == "regexp" else f"(^|[^[:alnum:]]){re.escape(wanted)}($|[^[:alnum:]])"
    )


def _was_changed(viewer: Viewer, given: dict[str, Any]) -> ColumnElement[bool]:
    def fits(when: Expression, author_id: Expression) -> ColumnElement[bool]:
        by = (
            _passes(viewer, "login", "equals", [given["by"]], login_of(author_id))
            if "by" in given
            else true()
        )
        return and_(in_range(when)(given.get("when", ())), by)

    entry, comment = bug_history.alias(), bug_comments.alias()
    changes = history.Changes(viewer, entry)
    change = exists().select_from(changes.table).where(changes.is_shown).correlate_except(changes.table)
    if "fields" in given:
        change = change.where(any_of(changes.field)(map(history.name_of, given["fields"])))
    for side in ("removed", "added"):
        if side in given:
            change = change.where(
                _names(changes.shown(side), given[side]) | _names(changes.stored(side), given[side])
            )
    edited = exists().where(entry.c.bug_id == bugs.c.id, fits(entry.c.created, entry.c.author_id), change)
    ways: list[ColumnElement[bool]] = [edited.correlate_except(entry)]
    # Filing and commenting leave no entry.
    if "created" in given.get("fields", ()):
        ways.append(fits(bugs.c.created, bugs.c.creator_id))
    if "comment" in given.get("fields", ()) and not given.keys() & {"removed", "added"}:
        written = exists().where(
            comment.c.bug_id == bugs.c.id,
            is_readable(viewer, comment),
            fits(comment.c.created, comment.c.author_id),
        )
        ways.append(written.correlate_except(comment))
    return or_(*ways)


def _names(listed: Expression, wanted: str) -> ColumnElement[bool]:
    """The value is the whole text or an item of it. A flag counts with or without its requestee."""
    text, value = func.lower(listed), func.lower(wanted)
    bare = func.regexp_replace(text, r"\?\([^)]*\)", "?", "g")
    return or_(text == value, *(value == any_(func.string_to_array(each, ", ")) for each in (text, bare)))
