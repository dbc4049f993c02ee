"""Checking and storing rows of any kind, a batch at a time."""

import asyncio
from collections.abc import Callable, Iterable, Sequence

from db import installation
from db.database import Connection
from db.locks import Lock, hold
from importers import bugs, crashes, feedback, permissions, products, updates
from importers.importer import Importer
from importers.rows import BadRows, Fault, Record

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
    "permissions": permissions.Permissions,
    "feedback": feedback.Feedback,
}
MOST_FAULTS = 20
_BATCH_BYTES = 2**23  # so that rows with long stacks take no more memory than short ones
_WORTH_NEW_STATISTICS = 500


async def load(
    conn: Connection,
    kind: str,
    records: Iterable[Record],
    on_batch: Callable[[], None] = lambda: None,
    *,
    dry_run: bool = False,
    skip: Callable[[Record, Sequence[Fault]], None] | None = None,
) -> tuple[int, list[Fault]]:
    """Store rows, and give their number and any warnings.

    Bad rows go to `skip`. Without it, it reads on to find more, and raises `BadRows`.
    """
    if not dry_run:
        await hold(conn, Lock.IMPORT)
    importer = KINDS[kind](conn)
    await importer.begin()
    batch: list[Record] = []
    faults: list[Fault] = []
    refuse = skip or (lambda _, found: faults.extend(found))
    count = 0

    async def flush() -> None:
        nonlocal count
        refused = await importer.refusals(batch) if batch else {}
        for index, found in refused.items():
            refuse(batch[index], found)
        good = [record for index, record in enumerate(batch) if index not in refused]
        count += len(good)
        is_wanted = good and not (faults or dry_run)
        await (importer.store(good) if is_wanted else asyncio.sleep(0))  # Ctrl-C lands at an await
        batch.clear()
        importer.bytes_checked = 0
        on_batch()

    try:
        for number, record in enumerate(records, 1):
            try:
                if isinstance(record.value, BadRows):
                    raise record.value
                batch.append(importer.checked(record))
            except BadRows as bad:
                refuse(record, bad.faults)
            if number % importer.batch_size == 0 or importer.bytes_checked > _BATCH_BYTES:
                await flush()
            if len(faults) > MOST_FAULTS:
                break
    except BadRows as fatal:
        faults += fatal.faults
    await flush()
    if faults:
        raise BadRows(*sorted(faults, key=lambda fault: fault.line))
    if count and not dry_run:
        await importer.finish()
        if count >= _WORTH_NEW_STATISTICS:
            await installation.refresh_statistics(conn, *importer.tables)
    return count, importer.warnings
