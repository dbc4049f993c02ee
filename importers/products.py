"""Products, versions, builds and user counts."""

from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import AliasChoices, BeforeValidator, Field, ValidationInfo, field_validator, model_validator

import db.products
from db import version_names
from importers.fields import (
    BuildId,
    Count,
    Day,
    Label,
    Model,
    Name,
    Percentage,
    ProductName,
    Truth,
    Whole,
    lowered,
)
from importers.importer import Importer
from importers.rows import Record
from resolvers import builds

BuildType = Annotated[version_names.BuildType, BeforeValidator(lowered)]
_PRODUCT_NAMES = {"product": "product_name"}
_VERSION_NAMES = {"product_name": "product", "version_string": "version"}
_USER_COUNT_NAMES = {
    "product": "product_name",
    "version": "product_version",
    "platform": "product_os_platform",
    "adi_count": "adu_count",
}


class ProductRow(Model):
    name: ProductName = Field(alias="product_name")
    sort: Annotated[Whole, Field(gt=-(2**31), lt=2**31)] = 0
    rapid_release_version: str | None = None
    release_name: str | None = None

    @model_validator(mode="after")
    def _with_defaults(self) -> Self:
        self.release_name = self.release_name or self.name.lower()
        return self


class VersionRow(Model):
    product: ProductName
    name: Name = Field(alias="version")
    build_type: BuildType | None = Field(None, validation_alias=AliasChoices("build_type", "release"))
    start_date: Day | None = None
    end_date: Day | None = None
    is_featured: Truth = Field(False, validation_alias=AliasChoices("is_featured", "featured"))
    throttle: Percentage = 100
    branch: str | None = None

    @model_validator(mode="after")
    def _with_defaults(self) -> Self:
        self.build_type = self.build_type or version_names.build_type(self.name)
        return self


class BuildRow(Model):
    product: ProductName
    version: Name
    platform: Name
    build_id: BuildId = Field(validation_alias=AliasChoices("build_id", "buildid"))
    build_type: BuildType
    beta_number: Annotated[Count, Field(lt=10**6)] | None = Field(None, validate_default=True)
    repository: Label = ""

    @field_validator("build_id")
    @classmethod
    def _is_dated(cls, build_id: str) -> str:
        if builds.day_of(build_id) is None:
            raise ValueError("A build id is 8 to 18 digits and begins with its day, like 20151029151421")
        return build_id

    @field_validator("beta_number")
    @classmethod
    def _numbers_a_beta(cls, number: int | None, info: ValidationInfo) -> int | None:
        if info.data.get("build_type") != "beta":
            return None
        return version_names.parse(info.data.get("version", "")).beta_number if number is None else number


class ActiveUsersRow(Model):
    day: Day = Field(alias="date")
    product: ProductName = Field(alias="product_name")
    version: Name = Field(alias="product_version")
    os_name: Label = Field(alias="product_os_platform")
    os_version: Label = Field("", alias="product_os_version")
    users: Count = Field(alias="adu_count")


class Products(Importer):
    model, envelopes, tables = ProductRow, ("hits",), ("products",)
    other_names = _PRODUCT_NAMES

    async def store(self, records: Sequence[Record]) -> None:
        await db.products.store_products(self.conn, [record.value for record in records])


class Versions(Importer):
    model, envelopes, tables = VersionRow, ("hits", "currentversions"), ("versions",)
    other_names = _VERSION_NAMES

    async def store(self, records: Sequence[Record]) -> None:
        await db.products.store_versions(self.conn, [record.value for record in records])


class Builds(Importer):
    model, envelopes, tables = BuildRow, ("hits",), ("builds", "versions")
    other_names = _VERSION_NAMES

    async def store(self, records: Sequence[Record]) -> None:
        await builds.store(self.conn, [record.value for record in records])


class ActiveUsers(Importer):
    model, envelopes, tables = ActiveUsersRow, ("hits",), ("active_users",)
    other_names = _USER_COUNT_NAMES

    async def store(self, records: Sequence[Record]) -> None:
        await db.products.store_active_users(self.conn, [record.value for record in records])
