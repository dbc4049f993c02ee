"""Finding bugs, comments and attachments by their numbers, and saying why one is not given."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from db.bugs import parts, queries
from resolvers.bugs import reading
from resolvers.context import Context
from resolvers.errors import invalid
from resolvers.paging import LARGEST_PAGE
from resolvers.reading import PUBLIC, Load, Row
from resolvers.values import as_id


class Lookup(NamedTuple):
    key: str
    outcome: str
    node: Row | None = None


@dataclass(frozen=True)
class _Finder:
    by_id: Load
    presence_by_id: Load
    by_name: tuple[Load, Load] | None = None

    async def __call__(self, context: Context, keys: Sequence[str]) -> list[Lookup]:
        PUBLIC.check(context)
        if len(keys) > LARGEST_PAGE:
            raise invalid("ids", f"Ask for at most {LARGEST_PAGE:,} at once.")
        return await asyncio.gather(*(self._find(context, key) for key in keys))

    async def _find(self, context: Context, name: str) -> Lookup:
        (load, presence), key = (self.by_id, self.presence_by_id), as_id(name) or name
        if isinstance(key, str):
            if self.by_name is None:
                return Lookup(name, "unknown")
            load, presence = self.by_name
        if row := await load(context, key):
            return Lookup(name, "found", row)
        if (present := await presence(context, key)) is None:
            return Lookup(name, "unknown")
        return Lookup(name, "restricted" if present.is_restricted else "private")


bugs = _Finder(
    reading.by_id,
    PUBLIC.one(queries.PRESENCE_BY_ID),
    (reading.by_alias, PUBLIC.one(queries.PRESENCE_BY_ALIAS)),
)
comments = _Finder(reading.comment_by_id, PUBLIC.one(parts.COMMENT_PRESENCE))
attachments = _Finder(reading.attachment_by_id, PUBLIC.one(parts.ATTACHMENT_PRESENCE))
