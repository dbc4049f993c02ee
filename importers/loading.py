"""Loading a file of any kind: all of it, or nothing."""

import asyncio
import zlib
from collections.abc import Callable, Iterable
from pathlib import Path

from db import installation
from db.database import Connection, Database
from db.locks import Lock, hold
from importers import bugs, crashes, feedback, json_rows, products, updates
from importers.importer import Importer
from importers.opening import open_text
from importers.rows import BadRows, Fault, Record
from resolvers.errors import Code, Problem, Refused

KINDS: dict[str, type[Importer]] = {
    "products": products.Products,
    "versions": products.Versions,
    "builds": products.Builds,
    "adu": products.ActiveUsers,
    "crashes": crashes.Crashes,
    "bug-signatures": bugs.BugSignatures,
    "bugs": bugs.Bugs,
    "rules": updates.Rules,
    "releases": updates.Releases,
    "feedback": feedback.Feedback,
}
MOST_FAULTS = 20
_WORTH_NEW_STATISTICS = 500


async def import_file(
    database: Database, kind: str, path: Path, report: Callable[[float], None]
) -> tuple[int, list[str]]:
    try:
        with open_text(path) as (text, share_read):
            async with database.transaction() as conn:
                records = json_rows.read(text, KINDS[kind].envelopes)
                count, warnings = await load(conn, kind, records, lambda: report(share_read()))
        return count, [f"{path}, {warning}" for warning in warnings]
    except BadRows as bad:
        lines = [f"{path}, {fault}" for fault in bad.faults[:MOST_FAULTS]]
        if len(bad.faults) > MOST_FAULTS:
            lines.append(f"{path} has more faults than these.")
    except (OSError, EOFError, UnicodeError, zlib.error) as error:
        lines = [f"{path} cannot be read: {getattr(error, 'strerror', None) or error}."]
    raise Refused(*(Problem(Code.INVALID, line) for line in (*lines, f"Nothing of {path} was stored.")))


async def load(
    conn: Connection,
    kind: str,
    records: Iterable[Record | Fault],
    on_batch: Callable[[], None] = lambda: None,
) -> tuple[int, list[Fault]]:
    """Store rows, and give their number and any warnings. After a bad one it reads on to find more."""
    await hold(conn, Lock.IMPORT)
    importer = KINDS[kind](conn)
    await importer.begin()
    batch: list[Record] = []
    faults: list[Fault] = []
    count = 0
    try:
        for count, record in enumerate(records, 1):
            try:
                if isinstance(record, Fault):
                    raise BadRows(record)
                batch.append(importer.checked(record))
            except BadRows as bad:
                faults += bad.faults
            if len(faults) > MOST_FAULTS:
                break
            if count % importer.batch_size == 0:
                await (asyncio.sleep(0) if faults else importer.store(batch))  # Ctrl-C lands at an await
                batch = []
                on_batch()
    except BadRows as fatal:
        faults += fatal.faults
    if faults:
        raise BadRows(*faults)
    if batch:
        await importer.store(batch)
    if count:
        await importer.finish()
    if count >= _WORTH_NEW_STATISTICS:
        await installation.refresh_statistics(conn, *importer.tables)
    return count, importer.warnings
