"""Counting crashes in groups: from the daily counts wherever they can answer, and else from the crashes."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    FromClause,
    Text,
    cast,
    distinct,
    func,
    literal,
    literal_column,
    select,
    true,
)
from sqlalchemy.dialects.postgresql import JSONB, array

from db.conditions import Expression, Filter, all_of, utc_day
from db.conditions import array as bound_array
from db.crashes import filters
from db.crashes.counts import STARTUP_SECONDS
from db.crashes.storage import OS_FAMILIES
from db.database import Connection, Row
from db.listing import Keys, Query
from db.tables.crashes import crash_counts, crashes, signatures
from db.tables.products import products
from db.viewer import Viewer

_COUNTED_COLUMNS = ("version", "release_channel", "build_id", "os_family", "process_type")
_OTHER_COLUMNS = (
    "os_name", "os_version", "cpu_name", "cpu_info", "reason", "address", "uptime", "install_age", "last_crash",
    "hang_id", "plugin_name", "plugin_filename", "plugin_version", "flash_version", "addons_checked", "duplicate_of",
    "app_notes", "processor_notes", "topmost_filenames", *filters.PERSONAL,
)  # fmt: skip


class Grouping(NamedTuple):
    filter: Filter
    by: tuple[str, ...]
    limit: int
    offset: int = 0
    by_count: bool = True  # the largest first, or else in the order of their values
    within: int | None = None  # keep only this many of the groups that share their first value
    among: tuple[str | None, ...] | None = None  # keep only the groups whose first value is one of these


def _keys(source: FromClause) -> dict[str, Expression]:
    shared = {
        "product": source.c.product_id,
        "signature": source.c.signature_id,
        "build_day": filters.build_day(source),
    }
    return shared | {name: source.c[name] for name in _COUNTED_COLUMNS}


def _utc(instant: Expression) -> Expression:
    return instant.op("AT TIME ZONE")(literal_column("'UTC'"))


_addon = func.jsonb_array_elements(crashes.c.addons, type_=JSONB).table_valued("value").lateral("addon")
_COUNT_KEYS = _keys(crash_counts) | {"day": crash_counts.c.day, "is_hang": crash_counts.c.is_hang}
_CRASH_KEYS = _keys(crashes) | {
    "day": utc_day(crashes.c.date_processed),
    "hour": func.date_trunc(literal_column("'hour'"), _utc(crashes.c.date_processed)),
    "is_hang": crashes.c.hang_id.is_not(None),
    "addon": _addon.c.value.op("->>")(literal_column("0")),
    **{name: crashes.c[name] for name in _OTHER_COLUMNS},
}
FIELDS = tuple(_CRASH_KEYS)

# Signatures and products are grouped by number, and named only afterwards.
_SHOWN: Mapping[str, Callable[[Expression], Expression]] = {
    "product": lambda id_: select(products.c.name).where(products.c.id == id_).scalar_subquery(),
    "signature": lambda id_: select(signatures.c.text).where(signatures.c.id == id_).scalar_subquery(),
    "day": lambda day: func.to_char(day, "YYYY-MM-DD"),
    "hour": lambda hour: func.to_char(hour, 'YYYY-MM-DD"T"HH24":00:00+00:00"'),
    "build_day": lambda day: func.regexp_replace(day, "(....)(..)(..)", r"\1-\2-\3"),
}

# What only the crashes themselves can tell. A program's installation is known by its time.
_installed = func.extract("epoch", crashes.c.client_crash_date) - crashes.c.install_age
_newest = func.max(
    array([func.to_char(_utc(crashes.c.date_processed), "YYYYMMDDHH24MISSUS"), crashes.c.uuid])
)
MEASURES: Mapping[str, Expression] = {
    "installations": func.count(distinct(_installed)),
    "distinct_hangs": func.count(distinct(crashes.c.hang_id)),
    "newest": _newest,
}


def _counters(source: FromClause) -> list[Expression]:
    keys = _COUNT_KEYS if source is crash_counts else _CRASH_KEYS
    parts: dict[str, ColumnElement[bool]] = {
        "crashes": true(),
        "hang_count": keys["is_hang"],
        **{f"{family}_count": source.c.os_family == family for family in OS_FAMILIES},
        **{f"{kind}_count": source.c.process_type == kind for kind in ("plugin", "content")},
    }
    if source is crash_counts:
        sums = {name: func.sum(source.c.crashes).filter(only) for name, only in parts.items()}
        totals: dict[str, Expression] = {**sums, "startup_count": func.sum(source.c.startup_crashes)}
    else:
        parts["startup_count"] = source.c.uptime < STARTUP_SECONDS
        totals = {name: func.count().filter(only) for name, only in parts.items()}
    return [cast(func.coalesce(total, 0), BigInteger).label(name) for name, total in totals.items()]


def _query(grouping: Grouping, measure: str | None) -> Query:
    is_counted = not measure and filters.names_in(grouping.filter) <= filters.OF_COUNTS.keys()
    source = crash_counts if is_counted and set(grouping.by) <= _COUNT_KEYS.keys() else crashes
    all_keys, conditions = (
        (_COUNT_KEYS, filters.OF_COUNTS) if source is crash_counts else (_CRASH_KEYS, filters.OF_CRASHES)
    )
    keys = [all_keys[name].label(f"key_{index}") for index, name in enumerate(grouping.by)]
    measured = [MEASURES[measure].label("measure")] if measure else []
    grouped = (
        select(*keys, *_counters(source), *measured)
        .select_from(crashes.join(_addon, true()) if "addon" in grouping.by else source)
        .where(all_of(conditions, grouping.filter))
        .group_by(*keys)
        .subquery()
    )
    shown = [
        _SHOWN.get(name, lambda key: key)(grouped.c[key.name])
        for name, key in zip(grouping.by, keys, strict=True)
    ]
    texts = [cast(each, Text).collate("C") for each in shown]
    order = [grouped.c.crashes.desc(), *texts] if grouping.by_count else texts
    ranked = select(
        grouped,
        (array(texts) if texts else literal(None)).label("key_values"),
        func.count().over().label("group_count"),
        cast(func.sum(grouped.c.crashes).over(), BigInteger).label("all_crashes"),
        func.row_number().over(order_by=order).label("place"),
        func.row_number()
        .over(order_by=order, partition_by=texts[:1] if grouping.within else None)
        .label("place_within"),
    )
    rows = ranked.subquery()
    kept = select(rows).where(rows.c.place_within <= grouping.within) if grouping.within else select(rows)
    if grouping.among is not None:
        kept = kept.where(
            func.array_position(bound_array(grouping.among, Text()), rows.c.key_values[1]).is_not(None)
        )
    return kept.order_by(rows.c.place).offset(grouping.offset).limit(grouping.limit)


async def groups(conn: Connection, viewer: Viewer, groupings: Keys) -> list[list[Row]]:
    return [list(await conn.execute(_query(grouping, None))) for grouping in groupings]


async def measured(
    conn: Connection, viewer: Viewer, groupings: Keys, measure: str
) -> list[dict[tuple[str | None, ...], Any]]:
    """One of the `MEASURES` for each group, by the group's values."""
    return [
        {tuple(row.key_values or ()): row.measure for row in await conn.execute(_query(grouping, measure))}
        for grouping in groupings
    ]
