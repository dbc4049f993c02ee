"""Counting crashes in groups: from the coarsest daily counts that can answer, and else from the crashes."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    FromClause,
    Label,
    Text,
    any_,
    cast,
    distinct,
    func,
    literal,
    literal_column,
    select,
    true,
)
from sqlalchemy.dialects.postgresql import JSONB, array

from db.conditions import Condition, Expression, Filter, all_of, utc_day
from db.conditions import array as bound_array
from db.crashes import filters
from db.crashes.counts import STARTUP_SECONDS
from db.crashes.storage import OS_FAMILIES
from db.database import Connection, Row
from db.listing import Keys, Query
from db.statements import Statement, kept
from db.tables.crashes import TOTALLED_BY, crash_counts, crash_totals, crashes, signature_totals, signatures
from db.tables.products import products
from db.viewer import Viewer

_COUNTED_COLUMNS = ("version", "release_channel", "build_id", "os_family", "process_type", "day", "is_hang")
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
    with_parts: bool = False  # also count each group's hangs, systems and so on


class _Source(NamedTuple):
    rows: FromClause
    keys: Mapping[str, Expression]
    conditions: Mapping[str, Condition]

    def answers(self, grouping: Grouping) -> bool:
        return (
            set(grouping.by) <= self.keys.keys()
            and filters.names_in(grouping.filter) <= self.conditions.keys()
        )


def _keys(rows: FromClause) -> dict[str, Expression]:
    keys = {name: rows.c[f"{name}_id"] for name in ("product", "signature") if f"{name}_id" in rows.c}
    own = {name: rows.c[name] for name in _COUNTED_COLUMNS if name in rows.c}
    return {**keys, "build_day": filters.build_day(rows), **own}


def _counted(rows: FromClause) -> _Source:
    return _Source(rows, _keys(rows), filters.of_counts(rows))


def _utc(instant: Expression) -> Expression:
    return instant.op("AT TIME ZONE")(literal_column("'UTC'"))


_addon = func.jsonb_array_elements(crashes.c.addons, type_=JSONB).table_valued("value").lateral("addon")
_CRASH_KEYS = _keys(crashes) | {
    "day": utc_day(crashes.c.date_processed),
    "hour": func.date_trunc(literal_column("'hour'"), _utc(crashes.c.date_processed)),
    "is_hang": crashes.c.hang_id.is_not(None),
    "addon": _addon.c.value.op("->>")(literal_column("0")),
    **{name: crashes.c[name] for name in _OTHER_COLUMNS},
}
FIELDS = tuple(_CRASH_KEYS)
_TOTALS, _COUNTS = _counted(crash_totals), _counted(crash_counts)
_SIGNATURE_TOTALS = _counted(
    select(*crash_totals.c[TOTALLED_BY], signature_totals.c.signature_id, signature_totals.c.crashes)
    .join_from(crash_totals, signature_totals, signature_totals.c.total_id == crash_totals.c.id)
    .subquery()
)
_CRASHES = _Source(crashes, _CRASH_KEYS, filters.OF_CRASHES)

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


def _amount(source: _Source, only: ColumnElement[bool] | None = None) -> Expression:
    total = func.count() if source is _CRASHES else func.sum(source.rows.c.crashes)
    return _whole(total if only is None else total.filter(only))


def _whole(total: Expression) -> Expression:
    return cast(func.coalesce(total, 0), BigInteger)


def _parts(source: _Source) -> list[Label[Any]]:
    columns = source.rows.c
    parts = {
        "hang_count": _amount(source, source.keys["is_hang"]),
        **{f"{family}_count": _amount(source, columns.os_family == family) for family in OS_FAMILIES},
        **{f"{kind}_count": _amount(source, columns.process_type == kind) for kind in ("plugin", "content")},
        "startup_count": _amount(source, columns.uptime < STARTUP_SECONDS)
        if source is _CRASHES
        else _whole(func.sum(columns.startup_crashes)),
    }
    return [total.label(name) for name, total in parts.items()]


def _query(grouping: Grouping, measure: str | None) -> Query:
    if measure:
        return _page(grouping, _CRASHES, MEASURES[measure].label("measure"))
    if not grouping.with_parts:
        coarsest_first = (_TOTALS, _SIGNATURE_TOTALS, _COUNTS)
        return _page(grouping, next((each for each in coarsest_first if each.answers(grouping)), _CRASHES))
    if grouping.by == ("signature",) and _SIGNATURE_TOTALS.answers(grouping):
        return _top_signatures(grouping)
    source = _COUNTS if _COUNTS.answers(grouping) else _CRASHES
    return _page(grouping, source, *_parts(source))


def _top_signatures(grouping: Grouping) -> Query:
    """Most signatures are rare, so the finer counts are read only for those on the page."""
    page, signature_id = _page(grouping, _SIGNATURE_TOTALS).cte(), crash_counts.c.signature_id
    is_on_page = (
        signature_id == any_(func.array(select(page.c.key_0).scalar_subquery()))
    ) | signature_id.is_(None)
    parts = (
        select(signature_id, *_parts(_COUNTS))
        .where(all_of(_COUNTS.conditions, grouping.filter), is_on_page)
        .group_by(signature_id)
        .subquery()
    )
    same = func.coalesce(page.c.key_0, 0) == func.coalesce(parts.c.signature_id, 0)
    return select(page, parts).join_from(page, parts, same).order_by(page.c.place)


def _page(grouping: Grouping, source: _Source, *more: Label[Any]) -> Query:
    keys = [source.keys[name].label(f"key_{index}") for index, name in enumerate(grouping.by)]
    every = (
        select(*keys, _amount(source).label("crashes"), *more)
        .select_from(crashes.join(_addon, true()) if "addon" in grouping.by else source.rows)
        .where(all_of(source.conditions, grouping.filter))
        .group_by(*keys)
        .subquery()
    )
    contenders = select(
        every,
        func.count().over().label("group_count"),
        cast(func.sum(every.c.crashes).over(), BigInteger).label("all_crashes"),
    )
    if grouping.by_count and not grouping.within and grouping.among is None:
        # Ties go by the values, which are then looked up only for those that may be on the page.
        end = literal_column(f"{grouping.offset + grouping.limit:d}", BigInteger)
        contenders = contenders.order_by(every.c.crashes.desc()).fetch(end, with_ties=True)
    grouped = contenders.subquery()
    shown = [
        _SHOWN.get(name, lambda key: key)(grouped.c[key.name])
        for name, key in zip(grouping.by, keys, strict=True)
    ]
    texts = [cast(each, Text).collate("C") for each in shown]
    order = [grouped.c.crashes.desc(), *texts] if grouping.by_count else texts
    rows = select(
        grouped,
        (array(texts) if texts else literal(None)).label("key_values"),
        func.row_number().over(order_by=order).label("place"),
        func.row_number()
        .over(order_by=order, partition_by=texts[:1] if grouping.within else None)
        .label("place_within"),
    ).subquery()
    wanted = select(rows).where(rows.c.place_within <= grouping.within) if grouping.within else select(rows)
    if grouping.among is not None:
        wanted = wanted.where(
            func.array_position(bound_array(grouping.among, Text()), rows.c.key_values[1]).is_not(None)
        )
    return wanted.order_by(rows.c.place).offset(grouping.offset).limit(grouping.limit)


async def _rows(conn: Connection, grouping: Grouping, measure: str | None = None) -> list[Row]:
    return list(await kept((grouping, measure), lambda: Statement(_query(grouping, measure))).rows(conn, {}))


async def groups(conn: Connection, viewer: Viewer, groupings: Keys) -> list[list[Row]]:
    return [await _rows(conn, grouping) for grouping in groupings]


async def measured(
    conn: Connection, viewer: Viewer, groupings: Keys, measure: str
) -> list[dict[tuple[str | None, ...], Any]]:
    """One of the `MEASURES` for each group, by the group's values."""
    return [
        {tuple(row.key_values or ()): row.measure for row in await _rows(conn, grouping, measure)}
        for grouping in groupings
    ]
