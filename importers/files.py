"""Importing one file of any form: all of it, or nothing."""

import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from functools import cache
from pathlib import Path

from db import export
from db.database import Database
from importers import dates, delimited, habits, json_rows, table_rows
from importers.loading import KINDS, MOST_FAULTS, load
from importers.opening import STANDARD_STREAM, Source, opened
from importers.rejects import Rejects
from importers.rows import BadFile, BadRows, Fault, Record
from importers.table_rows import Table
from resolvers.errors import Code, Problem, Refused
from resolvers.files import Imported, ImportOptions
from resolvers.values import UNSTORABLE

_ENCODING_ADVICE = "may not be UTF-8. If so, name its code page, such as --encoding cp1252"


async def import_file(
    database: Database, kind: str, path: Path, options: ImportOptions, report: Callable[[float], None]
) -> Imported:
    name = "standard input" if path == STANDARD_STREAM else str(path)
    try:
        with opened(path, options.encoding) as source:
            try:
                return await _import(database, kind, source, name, options, report)
            except BadRows as bad:
                lines = _listed(name, bad.faults, source)
    except BadFile as bad:
        lines = [f"{name} {bad}."]
    except (OSError, EOFError, UnicodeError, zlib.error) as error:
        lines = [f"{name} cannot be read: {getattr(error, 'strerror', None) or error}."]
    raise Refused(*(Problem(Code.INVALID, line) for line in (*lines, f"Nothing of {name} was stored.")))


async def _import(
    database: Database,
    kind: str,
    source: Source,
    name: str,
    options: ImportOptions,
    report: Callable[[float], None],
) -> Imported:
    records, table = _records(source, kind, options)
    spelling = habits.Habits(
        options.date_order,
        cache(lambda: _proven_order(source, kind, options)),
        options.decimal_mark,
        "." if table and table.header.separator == ";" else ",",
        options.zone,
    )
    skipped: list[Fault] = []
    with habits.of_file(spelling), closing(Rejects(table.header if table else None)) as rejects:

        def skip(record: Record, faults: Sequence[Fault]) -> None:
            rejects.add(record, faults)
            if len(skipped) <= MOST_FAULTS:
                skipped.extend(faults)

        target = options.rejects or Path(f"{source.path or 'stdin'}.rejects{rejects.suffix}")
        async with database.transaction() as conn:
            count, found = await load(
                conn,
                kind,
                records,
                lambda: report(source.share_read()),
                dry_run=options.dry_run,
                skip=skip if options.skip_bad_rows else None,
            )
            rejects.save(target)  # before the commit, so that no row is lost without a trace
    warnings = [f"{name} {source.encoding.warning}."] if source.encoding.warning else []
    warnings += (f"{name}, {fault}" for fault in (*(table.warnings if table else ()), *found))
    warnings += _listed(name, skipped, source)
    if not (count or rejects.count):
        warnings.append(f"{name} has no rows.")
    return Imported(count, warnings, rejects.count, target)


def _records(source: Source, kind: str, options: ImportOptions) -> tuple[Iterator[Record], Table | None]:
    importer = KINDS[kind]
    layout = importer.layout()
    if source.form == "json":
        return json_rows.read(source.text(), importer.envelopes), None
    if source.form == "table":
        ours = [delimited.quoted_header(export.columns(kind, personal=each)) for each in (False, True)]
        table = delimited.table(source.text(), layout, ours)
    else:
        from importers import workbooks  # slow to load, and seldom needed

        table = workbooks.table(source.binary, layout, options.sheet)
    return table_rows.read(table, layout, keep_unknown=importer.keeps_unknown_fields), table


def _proven_order(source: Source, kind: str, options: ImportOptions) -> str | None:
    """Read the file once more, for a date like 26/12/2015 that shows how it means 6/12/2015."""
    layout = KINDS[kind].layout()
    dated = [key for key, column in layout.columns.items() if column.is_dated]

    def values() -> Iterator[object]:
        with suppress(BadRows):  # the import itself will come to it
            for record in _records(source, kind, options)[0]:
                if isinstance(record.value, dict):
                    yield from map(layout.filled(record.value).get, dated)

    return dates.order_proven_by(values()) if source.is_rereadable else None


def _listed(name: str, faults: Sequence[Fault], source: Source) -> list[str]:
    lines = [f"{name}, {fault}" for fault in faults[:MOST_FAULTS]]
    if len(faults) > MOST_FAULTS:
        lines.append(f"{name} has more faults than these.")
    advice = source.encoding.advice or (None if source.is_rereadable else _ENCODING_ADVICE)
    if advice and any(fault.message == UNSTORABLE for fault in faults):
        lines.append(f"{name} {advice}.")
    return lines
