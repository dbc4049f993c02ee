"""Balrog's rules and releases."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import AliasChoices, BeforeValidator, Field, ValidationInfo, field_validator

import db.products
import db.releases
import db.rules
from db.locks import Lock, hold
from importers.fields import BuildId, Count, EmptyIsNull, Id, Label, Model, Name
from importers.importer import Importer, shallow
from importers.rows import BadRows, Fault, Record
from resolvers import changes, releases

Condition = Annotated[str, EmptyIsNull] | None
Named = Annotated[Label, EmptyIsNull] | None
DataVersion = Annotated[Count, Field(ge=1, le=10**9)]


class RuleRow(Model):
    id: Id = Field(validation_alias=AliasChoices("rule_id", "id"))
    data_version: DataVersion = 1
    alias: Named = None
    priority: Count
    background_rate: Annotated[Count, Field(le=100)] = Field(alias="backgroundRate")
    update_type: Literal["minor", "major"] = "minor"
    mapping: Named = None
    fallback_mapping: Named = Field(None, alias="fallbackMapping")
    whitelist: Named = None
    product: Named = None
    channel: Condition = None
    version: Condition = None
    build_id: Annotated[BuildId, EmptyIsNull] | None = Field(None, alias="buildID")
    build_target: Condition = Field(None, alias="buildTarget")
    locale: Condition = None
    os_version: Condition = Field(None, alias="osVersion")
    system_capabilities: Condition = Field(None, alias="systemCapabilities")
    distribution: Condition = None
    dist_version: Condition = Field(None, alias="distVersion")
    header_architecture: Condition = Field(None, alias="headerArchitecture")
    comment: Condition = None


class ReleaseRow(Model):
    name: Name
    product: Name
    data_version: DataVersion = 1
    read_only: bool = False
    blob: Annotated[dict[str, Any], BeforeValidator(shallow)] = Field(
        validation_alias=AliasChoices("blob", "data")
    )

    @field_validator("blob")
    @classmethod
    def _is_this_release(cls, blob: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if type(version := blob.get("schema_version")) is not int or not 0 < version < 2**31:
            raise ValueError("The blob needs a schema_version")
        if "name" in info.data and blob.get("name") != info.data["name"]:
            raise ValueError(f"The blob's name must be {info.data['name']!r} too")
        return blob


class Rules(Importer):
    model, envelopes, tables = RuleRow, ("rules",), ("rules",)

    async def store(self, records: Sequence[Record]) -> None:
        await hold(self.conn, Lock.UPDATE_SETTINGS)
        await db.products.ensure(self.conn, (row["product"] for _, row in records if row["product"]))
        for line, row in records:
            holder = row["alias"] and await db.rules.with_alias(self.conn, row["alias"])
            if holder and holder != row["id"]:
                raise BadRows(Fault(line, "alias", f"Rule {holder} already has this alias."))
            if stored := await db.rules.put(self.conn, row):
                await changes.record(self.conn, "rule", str(stored.id), stored, by=changes.OPERATOR)


class Releases(Importer):
    model, envelopes, tables = ReleaseRow, ("releases",), ("releases",)
    batch_size = 10  # a blob may have megabytes

    async def store(self, records: Sequence[Record]) -> None:
        await hold(self.conn, Lock.UPDATE_SETTINGS)
        await db.products.ensure(self.conn, (row["product"] for _, row in records))
        for _, row in records:
            derived = {
                "schema_version": row["blob"]["schema_version"],
                "version_name": releases.version_name(row["blob"]),
            }
            if stored := await db.releases.put(self.conn, row | derived):
                await changes.record(self.conn, "release", stored.name, stored, by=changes.OPERATOR)
