"""The rules, shutoffs and blobs that update checks need, kept in this process's memory."""

import asyncio
import math
import time
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import db.releases
import db.rules
from db.changes import history
from db.changes.store import State
from db.database import Database
from resolvers.rules.conditions import channel_matches
from resolvers.updates.conditions import Test, tests_of

Blob: TypeAlias = Mapping[str, Any]

TRUSTED_SECONDS = 0.2  # so another process's write shows after this long at most
_MOST_BLOBS = 500
_MOST_CHANNELS = 2000  # clients may name any
_LONGEST_CHANNEL = 200


class Catalog:
    """The rules and shutoffs as of one revision. A blob is read when it is first needed."""

    def __init__(
        self,
        database: Database,
        rules: Iterable[State],
        shutoffs: Iterable[State],
        blobs: dict[str, Blob | None],
    ) -> None:
        self.database, self.blobs = database, blobs
        # A rule that is only planned has no id yet, and will get the highest.
        self.rules = sorted(rules, key=lambda rule: (-rule["priority"], rule["id"] or math.inf))
        self.shutoffs = {(each["product"], each["channel"]): each for each in shutoffs}
        self._products = {rule["product"] for rule in self.rules}
        self._candidates: dict[str | None, list[State]] = {}
        self._serving: dict[tuple[str | None, str], list[tuple[State, list[Test]]]] = {}
        self._reading = asyncio.Lock()

    def rules_of(self, product: str) -> Sequence[State]:
        """The product's rules and those for every product, in the order in which they are tried."""
        known = product if product in self._products else None
        if known not in self._candidates:
            self._candidates[known] = [rule for rule in self.rules if rule["product"] in (None, known)]
        return self._candidates[known]

    def serving(self, product: str, channel: str) -> Sequence[tuple[State, list[Test]]]:
        """Those of `rules_of` that match the channel, each with its other tests."""
        key = product if product in self._products else None, channel
        if (found := self._serving.get(key)) is None:
            found = [
                (rule, [test for test in tests_of(rule) if test.field != "channel"])
                for rule in self.rules_of(product)
                if rule["channel"] is None or channel_matches(rule["channel"], channel)
            ]
            if len(self._serving) >= _MOST_CHANNELS:
                self._serving.clear()
            if len(channel) <= _LONGEST_CHANNEL:
                self._serving[key] = found
        return found

    async def blob(self, name: str) -> Blob | None:
        if name not in self.blobs:
            async with self._reading:  # a crowd of clients reads it once
                if name not in self.blobs:
                    async with self.database.connection() as conn:
                        found = await db.releases.blobs(conn, [name])
                    if len(self.blobs) >= _MOST_BLOBS:
                        del self.blobs[next(iter(self.blobs))]
                    self.blobs[name] = found.get(name)
        return self.blobs[name]


class Catalogs:
    """Gives the current catalog. Every write leaves a revision, so the latest one's id tells if it is stale."""

    def __init__(self) -> None:
        self._catalog: Catalog | None = None
        self._revision = 0
        self._confirmed = self._doubted = -math.inf
        self._confirming = asyncio.Lock()

    def doubt(self) -> None:
        """This process has written something, which must show at once."""
        self._doubted = time.monotonic()

    async def current(self, database: Database) -> Catalog:
        needed = max(self._doubted, time.monotonic() - TRUSTED_SECONDS)
        if self._catalog is not None and self._confirmed > needed:
            return self._catalog
        async with self._confirming:
            if self._catalog is None or self._confirmed <= needed:
                began = time.monotonic()
                self._catalog = await self._refreshed(database)
                self._confirmed = began
            return self._catalog

    async def _refreshed(self, database: Database) -> Catalog:
        old = self._catalog
        async with database.connection() as conn:
            revision = await history.latest_id(conn)
            if old is not None and revision == self._revision:
                return old
            blobs = dict(old.blobs) if old and revision > self._revision else {}
            for name in await history.keys_changed_after(conn, "release", self._revision) if blobs else ():
                blobs.pop(name, None)
            catalog = Catalog(
                database, await db.rules.STORE.all(conn), await db.rules.SHUTOFF_STORE.all(conn), blobs
            )
        self._revision = revision
        return catalog
