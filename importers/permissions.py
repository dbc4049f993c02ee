"""Permissions and roles: a row for each permission, or Balrog's reply for each user."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, Self

import orjson
from pydantic import AliasChoices, BeforeValidator, ConfigDict, Field, StringConstraints, model_validator

from importers.fields import DataVersion, Model
from importers.importer import Importer
from importers.rows import Fault, Record
from resolvers.accounts.permissions import PERMISSIONS, ROLES, grant_role
from resolvers.changes.editing import Editor
from resolvers.errors import Refused

Trimmed = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
_LIMITS = ("products", "actions", "method")
_OTHER_NAMES = {"user": "username", "login": "username", "role": "roles", "action": "actions"}
_FIELDS = {"name": "permission", "limits": "options"}


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else list(value) if isinstance(value, dict) else value


def _decoded(value: Any) -> Any:
    """Balrog's table holds options as text."""
    return orjson.loads(value or "{}") if isinstance(value, str) else value


Names = Annotated[list[Trimmed], BeforeValidator(_listed)]


class Options(Model):
    model_config = ConfigDict(extra="forbid")  # to ignore a limit would be to lift it

    products: Names | None = Field(None, validation_alias=AliasChoices("products", "product"))
    actions: Names | None = None
    method: Trimmed | None = None


class Grant(Model):
    options: Annotated[Options | None, BeforeValidator(_decoded)] = None
    data_version: DataVersion = 1


class PermissionRow(Options, Grant):
    model_config = ConfigDict(extra="ignore")

    username: Trimmed
    permission: Trimmed | None = None
    permissions: dict[str, Grant] | None = None
    roles: Names = Field([])

    @model_validator(mode="after")
    def _grants_one_way(self) -> Self:
        if bool(self.permission) == bool(self.permissions):
            raise ValueError("A row must have either a permission or an object of permissions")
        if (self.options or self.permissions) and any(getattr(self, name) for name in _LIMITS):
            raise ValueError("Give products, actions and method either in the options or beside them")
        return self


class Permissions(Importer):
    model, envelopes, tables = PermissionRow, ("permissions", "users"), ("permissions",)
    other_names = _OTHER_NAMES
    is_nested = True

    def checked(self, record: Record) -> Record:
        return super().checked(record)._replace(source=record.source or record.value)

    async def refusals(self, records: Sequence[Record]) -> Mapping[int, Sequence[Fault]]:
        refused = {}
        for index, (line, row, _) in enumerate(records):
            try:
                for state in _states(row):
                    await PERMISSIONS.checked(self.conn, None, state)
                for role in row["roles"]:
                    await ROLES.checked(self.conn, None, {"username": row["username"], "role": role})
            except Refused as refusal:
                refused[index] = [
                    Fault(line, _FIELDS.get(each.field or "", each.field), each.message)
                    for each in refusal.problems
                ]
        return refused

    async def store(self, records: Sequence[Record]) -> None:
        editor = await Editor.operator(self.conn)
        for _, row, _ in records:
            for state in _states(row):
                held = await editor.find(PERMISSIONS, state)
                await editor.restore(PERMISSIONS, await PERMISSIONS.checked(self.conn, held, state))
            for role in row["roles"]:
                await grant_role(editor, row["username"], role)


def _states(row: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    own = {"options": row["options"] or {name: row[name] for name in _LIMITS}}
    for name, grant in (row["permissions"] or {row["permission"]: {**row, **own}}).items():
        named = {"username": row["username"], "permission": name}
        yield named | {"options": grant["options"], "data_version": grant["data_version"]}
