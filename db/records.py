"""Single rows of one table, for a writer. Nothing here asks who may see them."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import LargeBinary, Table, delete, func, insert, select, update

from db.database import Connection, Row
from db.listing import Query


@dataclass(frozen=True)
class Records:
    table: Table
    name_column: str = "name"

    async def all(self, conn: Connection, **equal: Any) -> list[Row]:
        return list(await conn.execute(self._query(equal).order_by(self.table.c.id)))

    async def get(self, conn: Connection, id_: int | None) -> Row | None:
        return (await conn.execute(self._query({"id": id_}))).first()

    async def named(self, conn: Connection, name: str, /, **equal: Any) -> Row | None:
        """The row of this name in any letter case. If there are several, the exact one."""
        column = self.table.c[self.name_column]
        query = self._query(equal).where(func.lower(column) == func.lower(name))
        return (await conn.execute(query.order_by(column != name, self.table.c.id))).first()

    async def add(self, conn: Connection, **values: Any) -> int:
        id_: int = (await conn.scalars(insert(self.table).values(values).returning(self.table.c.id))).one()
        return id_

    async def change(self, conn: Connection, id_: int, **values: Any) -> None:
        if values:
            await conn.execute(update(self.table).where(self.table.c.id == id_).values(values))

    async def remove(self, conn: Connection, id_: int) -> None:
        await conn.execute(delete(self.table).where(self.table.c.id == id_))

    def _query(self, equal: dict[str, Any]) -> Query:
        small = (column for column in self.table.c if not isinstance(column.type, LargeBinary))
        return select(*small).where(*(self.table.c[name] == value for name, value in equal.items()))
