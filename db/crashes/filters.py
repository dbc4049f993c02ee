"""Conditions on crashes. Those that the daily counts can answer too are written once for both."""

from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import (
    ColumnElement,
    DateTime,
    FromClause,
    Numeric,
    Text,
    and_,
    case,
    cast,
    exists,
    false,
    func,
    or_,
    select,
    true,
)

from db.conditions import (
    Condition,
    Expression,
    Filter,
    all_of,
    any_of,
    end_of,
    equals,
    in_range,
    start_of,
    text_match,
)
from db.crashes.membership import belongs, belongs_to_any
from db.products import named_any_of
from db.tables.crashes import crash_counts, crash_totals, crashes, signatures
from db.tables.products import versions

PERSONAL = ("email", "url", "user_comments")
NESTING = ("any", "all", "not_", "hang_partner")
_OTHER_TEXTS = (
    "os_name", "os_version", "cpu_name", "cpu_info", "reason", "address", "hang_id", "plugin_name",
    "plugin_filename", "plugin_version", "flash_version", "stack", "app_notes", *PERSONAL,
)  # fmt: skip


def names_in(given: Filter) -> set[str]:
    """The fields that a filter uses, at any depth."""
    names = {name for name, _ in given}
    for name, value in given:
        if name in NESTING:
            names = names.union(*map(names_in, value if name in ("any", "all") else [value]))
    return names


def build_day(source: FromClause) -> Expression:
    """The day that a build's id begins with, as YYYYMMDD. Text, because clients send days that do not exist."""
    return func.substring(source.c.build_id, "^[0-9]{8}", type_=Text())


def _shared(source: FromClause) -> dict[str, Condition]:
    """The conditions on those of the counted columns that the source has."""

    def signature_matches(match: Filter) -> ColumnElement[bool]:
        """Match the few signatures, and not the many crashes."""
        matching = select(signatures.c.id).where(text_match(signatures.c.text)(match)).correlate(None)
        is_one = [name for name, _ in match] == ["equals"]  # then the index gives its crashes in order
        has_match = (
            source.c.signature_id == matching.scalar_subquery()
            if is_one
            else source.c.signature_id.in_(matching)
        )
        return has_match | source.c.signature_id.is_(None) if _matches_null(match) else has_match

    def on_branch(branches: Iterable[str]) -> ColumnElement[bool]:
        version = versions.alias()
        return (
            exists()
            .where(belongs(source, version), any_of(version.c.branch)(branches))
            .correlate_except(version)
        )

    number = case((source.c.build_id.regexp_match("^[0-9]+$"), cast(source.c.build_id, Numeric)))
    conditions: dict[str, Condition] = {
        "products": lambda names: named_any_of(source.c.product_id, names),
        "versions": lambda names: belongs_to_any(source, names),
        "branches": on_branch,
        "build_number": in_range(number),
        "build_day": lambda bounds: in_range(build_day(source))(
            [(n, day.isoformat().replace("-", "")) for n, day in bounds]
        ),
        **{name: text_match(source.c[name]) for name in ("release_channel", "build_id")},
        "any": lambda parts: or_(false(), *(all_of(conditions, part) for part in parts)),
        "all": lambda parts: and_(true(), *(all_of(conditions, part) for part in parts)),
        "not_": lambda inner: all_of(conditions, inner).is_not(true()),
    }
    if "signature_id" in source.c:
        conditions["signature"] = signature_matches
    if "os_family" in source.c:
        conditions["os_families"] = any_of(source.c.os_family)
        conditions["process_type"] = text_match(source.c.process_type)
    return conditions


def of_counts(source: FromClause) -> dict[str, Condition]:
    """The conditions that a table of daily counts can answer."""
    conditions = _shared(source)
    conditions["day"] = in_range(source.c.day)
    if "is_hang" in source.c:
        conditions["is_hang"] = equals(source.c.is_hang)
    return conditions


def _of_crashes(source: FromClause) -> dict[str, Condition]:
    def has_partner(given: Filter) -> ColumnElement[bool]:
        other = crashes.alias()
        is_partner = and_(other.c.hang_id == source.c.hang_id, other.c.uuid != source.c.uuid)
        return exists().where(is_partner, all_of(_of_crashes(other), given)).correlate_except(other)

    def on_days(bounds: Filter) -> ColumnElement[bool]:
        edge = {"gt": end_of, "gte": start_of, "lt": start_of, "lte": end_of}
        return in_range(source.c.date_processed)([(name, edge[name](day)) for name, day in bounds])

    def has_addon(id_: str) -> ColumnElement[bool]:
        return func.coalesce(source.c.addons.contains([[id_]]), false())

    def of_versions(names: Sequence[str]) -> ColumnElement[bool]:
        """Their last day spares a page of an old version the walk through all newer crashes."""
        last = (
            select(func.max(crash_totals.c.day) + 1)
            .where(belongs_to_any(crash_totals, names))
            .correlate(None)
        )
        end = func.timezone("UTC", cast(last.scalar_subquery(), DateTime()))
        return and_(belongs_to_any(source, names), source.c.date_processed < end)

    conditions = _shared(source)
    conditions |= {
        "versions": of_versions,
        "uuids": any_of(source.c.uuid),
        "day": on_days,
        "is_hang": equals(source.c.hang_id.is_not(None)),
        "has_comments": equals(source.c.user_comments.is_not(None)),
        "addon": has_addon,
        "hang_partner": has_partner,
        **{name: in_range(source.c[name]) for name in ("date_processed", "uptime", "install_age")},
        **{name: text_match(source.c[name]) for name in _OTHER_TEXTS},
    }
    return conditions


def _matches_null(match: Iterable[tuple[str, Any]]) -> bool:
    return all(
        name == "ignore_case"
        or (name == "is_null" and value)
        or (name == "not_" and not _matches_null(value))
        for name, value in match
    )


OF_CRASHES = _of_crashes(crashes)
OF_COUNTS = of_counts(crash_counts)
