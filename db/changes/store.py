"""Reading and writing one versioned object. Every write leaves a revision, in the same transaction."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from sqlalchemy import Column, ColumnElement, Table, and_, delete, func, insert, select, update

from db import events
from db.database import Connection, Row
from db.listing import Listing
from db.tables.changes import revisions
from db.viewer import ANONYMOUS

# An object's columns by name. A stored one has its `data_version` among them.
State: TypeAlias = Mapping[str, Any]

_CASELESS = "username"


@dataclass(frozen=True)
class Store:
    """The caller holds `Lock.UPDATE_SETTINGS`, from before it reads until after it writes."""

    kind: str
    table: Table
    key: tuple[str, ...]
    listing: Listing
    unversioned: tuple[str, ...] = ()

    @property
    def fields(self) -> list[str]:
        return [str(column.name) for column in self._columns() if column.name != "data_version"]

    def key_text(self, state: State) -> str:
        """The key as history and scheduled changes name it: its parts, joined by slashes."""
        parts = (str(state[n]).lower() if n == _CASELESS else str(state[n] or "") for n in self.key)
        if len(self.key) == 1:
            return next(parts)
        return "/".join(part.replace("%", "%25").replace("/", "%2F") for part in parts)

    async def get(self, conn: Connection, key: State) -> State | None:
        row = (await conn.execute(select(*self._columns()).where(self._is(key)))).first()
        return row._asdict() if row else None

    async def all(self, conn: Connection, **equal: Any) -> list[State]:
        query = select(*self._columns()).where(*(self._equals(name, value) for name, value in equal.items()))
        return [
            row._asdict() for row in await conn.execute(query.order_by(*(self.table.c[n] for n in self.key)))
        ]

    async def shown(self, conn: Connection, key: State) -> Row:
        """The object as its listing gives it."""
        return (await conn.execute(self.listing.visible(ANONYMOUS).where(self._is(key)))).one()

    async def write(
        self, conn: Connection, before: State | None, after: State | None, *, by: str, at_least: int = 1
    ) -> State:
        """Insert, replace or delete an object, and give it with its key and new `data_version`."""
        version = max(before["data_version"] + 1 if before else 1, at_least)
        values = {name: (after or before or {}).get(name) for name in self.fields} | {"data_version": version}
        if before is None:
            given = {name: value for name, value in values.items() if (name, value) != ("id", None)}
            made = await conn.execute(insert(self.table).values(given).returning(*self.table.c[self.key]))
            values |= made.one()._asdict()
        elif after is None:
            await conn.execute(delete(self.table).where(self._is(before)))
        else:
            cleared = dict.fromkeys(name for name in self.unversioned if name != "id")
            await conn.execute(update(self.table).where(self._is(before)).values(values | cleared))
        state = {name: value for name, value in values.items() if name != "blob"}
        revision_id = await conn.scalar(
            insert(revisions)
            .values(
                kind=self.kind,
                key=self.key_text(values),
                data_version=version,
                state=after and state,
                blob=after and values.get("blob"),
                changed_by=by,
            )
            .returning(revisions.c.id)
        )
        await events.publish(conn, "revision", revision_id)
        return values

    def _columns(self) -> list[Column[Any]]:
        return [column for column in self.table.columns if column.name not in self.unversioned]

    def _is(self, key: State) -> ColumnElement[bool]:
        return and_(*(self._equals(name, key[name]) for name in self.key))

    def _equals(self, name: str, value: Any) -> ColumnElement[bool]:
        column = self.table.c[name]
        return func.lower(column) == func.lower(value) if name == _CASELESS else column == value
