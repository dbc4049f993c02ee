"""Checking and storing rows of any kind, a batch at a time."""

import asyncio
from collections.abc import Callable, Iterable, Iterator, Sequence

import db.products
from db import installation
from db.database import Connection
from db.locks import Lock, hold
from importers import bugs, crashes, feedback, permissions, products, updates
from importers.importer import Importer
from importers.layout import loose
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
_MOST_PRODUCTS_COMPARED = 1000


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
    product_names = {name.lower(): name for name in await db.products.ids_by_exact_name(conn)}

    async def flush() -> None:
        nonlocal count
        refused = await importer.refusals(batch) if batch else {}
        for index, found in refused.items():
            refuse(batch[index], found)
        good = [record for index, record in enumerate(batch) if index not in refused]
        count += len(good)
        importer.warnings += _lookalikes(good, product_names)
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


def _lookalikes(records: Sequence[Record], known: dict[str, str]) -> Iterator[Fault]:
    """A slip in a product's name makes a new product. Adds to `known`, which is by the name in lower case."""
    for line, row, _ in records:
        if (
            (name := row.get("product"))
            and name.lower() not in known
            and len(known) < _MOST_PRODUCTS_COMPARED
        ):
            if alike := next((each for each in known.values() if loose(each) == loose(name)), None):
                yield Fault(line, "product", f"{name!r} is a new product, beside {alike!r}.")
            known[name.lower()] = name
