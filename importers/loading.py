"""Checking and storing rows of any kind, a batch at a time."""

import asyncio
import gc
import itertools
from collections.abc import Callable, Coroutine, Iterable, Iterator, Sequence
from typing import Any, Self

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
_ROWS_A_TURN = 10  # then the writer, or Ctrl-C, gets the event loop
_BATCHES_A_COLLECTION = 10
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
    count, batches = 0, itertools.count(1)
    product_names = {name.lower(): name for name in await db.products.ids_by_exact_name(conn)}

    async def flush() -> None:
        nonlocal count
        await writer.done()
        refused = await importer.refusals(batch) if batch else {}
        for index, found in refused.items():
            refuse(batch[index], found)
        good = [record for index, record in enumerate(batch) if index not in refused]
        count += len(good)
        importer.warnings += _lookalikes(good, product_names)
        if good and not (faults or dry_run):
            writer.start(importer.store(good))
        batch.clear()
        importer.bytes_checked = 0
        on_batch()
        if next(batches) % _BATCHES_A_COLLECTION == 0:
            gc.collect()  # statements leave cycles that hold their rows, but too few to set off a collection

    async with _Writer() as writer:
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
                if number % _ROWS_A_TURN == 0:
                    await asyncio.sleep(0)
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
    return count, sorted(importer.warnings, key=lambda fault: fault.line)


class _Writer:
    """Stores one batch while the next is checked, so that Postgres and Python work at the same time."""

    _task: asyncio.Task[None] | None = None

    def start(self, storing: Coroutine[Any, Any, None]) -> None:
        self._task = asyncio.create_task(storing)

    async def done(self) -> None:
        """Wait until the connection is free."""
        task, self._task = self._task, None
        if task:
            await task

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if error is None:
            await self.done()
        elif self._task:
            self._task.cancel()
            await asyncio.gather(self._task, return_exceptions=True)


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
