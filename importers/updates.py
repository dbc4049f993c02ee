"""Balrog's rules and releases."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import AliasChoices, BeforeValidator, Field, ValidationInfo, field_validator

import db.rules
from importers.fields import (
    BuildId,
    Count,
    DataVersion,
    EmptyIsNull,
    Id,
    Label,
    Model,
    Name,
    ProductName,
    Truth,
    WholePercentage,
    lowered,
)
from importers.importer import Importer, shallow
from importers.rows import BadRows, Fault, Record
from resolvers.changes.editing import Editor
from resolvers.releases import blobs, contents
from resolvers.releases.writing import RELEASES
from resolvers.rules.writing import RULES

Condition = Annotated[str, EmptyIsNull] | None
Named = Annotated[Label, EmptyIsNull] | None


class RuleRow(Model):
    id: Id = Field(validation_alias=AliasChoices("rule_id", "id"))
    data_version: DataVersion = 1
    alias: Named = None
    priority: Count
    background_rate: WholePercentage = Field(alias="backgroundRate")
    update_type: Annotated[Literal["minor", "major"], BeforeValidator(lowered)] = "minor"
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
    product: ProductName
    data_version: DataVersion = 1
    read_only: Truth = False
    blob: Annotated[dict[str, Any], BeforeValidator(shallow)] = Field(
        validation_alias=AliasChoices("blob", "data")
    )

    @field_validator("blob")
    @classmethod
    def _fits_its_schema(cls, blob: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if faults := blobs.faults(blob, info.data.get("name", blob.get("name"))):
            raise ValueError(" ".join(faults).removesuffix("."))
        return blob


class Rules(Importer):
    model, envelopes, tables = RuleRow, ("rules",), ("rules",)

    async def begin(self) -> None:
        stored = await RULES.store.all(self.conn)
        self._aliases = {rule["id"]: rule["alias"] for rule in stored}

    def checked(self, record: Record) -> Record:
        line, row, _ = checked = super().checked(record)
        if row["alias"]:
            for holder, alias in self._aliases.items():
                if alias == row["alias"] and holder != row["id"]:
                    raise _taken(line, holder)
        self._aliases[row["id"]] = row["alias"]
        return checked

    async def store(self, records: Sequence[Record]) -> None:
        editor = await Editor.operator(self.conn)
        for line, row, _ in records:
            # Again, now that it is our turn.
            holder = row["alias"] and await db.rules.with_alias(self.conn, row["alias"])
            if holder and holder != row["id"]:
                raise _taken(line, holder)
            await db.rules.reserve_id(self.conn, row["id"])
            await editor.restore(RULES, row)


def _taken(line: int, holder: int) -> BadRows:
    return BadRows(Fault(line, "alias", f"Rule {holder} already has this alias."))


class Releases(Importer):
    model, envelopes, tables = ReleaseRow, ("releases",), ("releases",)
    batch_size = 10  # a blob may have megabytes

    async def store(self, records: Sequence[Record]) -> None:
        editor = await Editor.operator(self.conn)
        for _, row, _ in records:
            await editor.restore(RELEASES, row | contents.summary(row["blob"]))
