"""Processed crashes, in the field names of any of Socorro's years."""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, Any, Self

from pydantic import AfterValidator, AliasChoices, BeforeValidator, Field, model_validator

from db import bulk, version_names
from db.bugs.storage import link_signatures
from db.crashes import storage
from db.crashes.counts import Tally
from importers import crash_layouts
from importers.fields import BuildId, EmptyIsNull, Id, Instant, Label, Model, Name, ProductName, Truth, Whole
from importers.importer import Importer
from importers.rows import BadRows, Record

_YEARS = range(1970, 2101)  # each month of crashes is a table
_COUNTS_KEPT = 10_000  # more would spare writes, but the last are saved while nothing else goes on


def _in_our_time(moment: datetime) -> datetime:
    if moment.year not in _YEARS:
        raise ValueError(f"The year {moment.year} is not from {_YEARS[0]} to {_YEARS[-1]}")
    return moment


def _as_pair(addon: Any) -> Any:
    if not isinstance(addon, str):
        return addon
    id_, colon, version = addon.rpartition(":")
    return (id_, version) if colon else (addon, None)


def _child_process(kind: str) -> str | None:
    return None if kind in ("", "parent", "browser") else kind


def _either(*names: str) -> Any:
    return Field(None, validation_alias=AliasChoices(*names))


Filled = Annotated[str, EmptyIsNull] | None


class CrashRow(Model):
    uuid: Name = Field(validation_alias=AliasChoices("uuid", "crash_id", "uuid_url"))
    date_processed: Annotated[Instant, AfterValidator(_in_our_time)]
    product: ProductName
    version: Name
    signature: str | None = None
    build_id: Annotated[BuildId, EmptyIsNull] | None = _either("build", "build_id")
    release_channel: Label = ""
    client_crash_date: Instant | None = None
    processing_started: Instant | None = Field(None, alias="started_datetime")
    processing_completed: Instant | None = Field(None, alias="completed_datetime")
    os_name: str | None = None
    os_version: str | None = None
    cpu_name: str | None = _either("cpu_name", "cpu_arch")
    cpu_info: str | None = None
    reason: str | None = None
    address: str | None = None
    uptime: Whole | None = None
    install_age: Whole | None = None
    last_crash: Whole | None = None
    hang_id: Filled = Field(None, alias="hangid")
    process_type: Annotated[Label, AfterValidator(_child_process)] | None = None
    plugin_name: str | None = _either("pluginName", "plugin_name", "PluginName", "pluginname")
    plugin_filename: str | None = _either(
        "pluginFilename", "plugin_filename", "PluginFilename", "pluginfilename"
    )
    plugin_version: str | None = _either("pluginVersion", "plugin_version", "PluginVersion", "pluginversion")
    flash_version: str | None = None
    addons: list[Annotated[tuple[str, str | None], BeforeValidator(_as_pair)]] | None = None
    addons_checked: Truth | None = None
    email: Filled = None
    url: Filled = None
    user_comments: Filled = None
    duplicate_of: Filled = None
    stack: str | None = Field(None, alias="dump")
    app_notes: str | None = None
    processor_notes: str | None = None
    topmost_filenames: str | None = None
    product_guid: str | None = Field(None, alias="productid")
    bug_list: list[Id] | None = None

    @model_validator(mode="after")
    def _with_defaults(self) -> Self:
        if not self.release_channel:
            kind = version_names.build_type(self.version)
            self.release_channel = "release" if kind == "esr" else kind
        return self


class Crashes(Importer):
    model, envelopes = CrashRow, ("hits",)
    tables = ("crashes", "crash_totals", "signature_totals", "crash_counts", "signatures")
    other_names = crash_layouts.OTHER_NAMES
    batch_size = 5000

    async def begin(self) -> None:
        self._tally = Tally()
        await bulk.prefer_indexes(self.conn)

    def adapted(self, line: int, given: dict[str, Any]) -> dict[str, Any]:
        return crash_layouts.adapted(given)

    def checked(self, record: Record) -> Record:
        """A crashing program sends all sorts, so a NUL is dropped and its crash kept."""
        try:
            return super().checked(record)
        except BadRows:
            if not isinstance(record.value, dict):
                raise
        cleaned = {name: _without_nul(value) for name, value in record.value.items()}
        return super().checked(Record(record.line, cleaned))

    async def store(self, records: Sequence[Record]) -> None:
        rows = [record.value for record in records]
        links = {
            (bug, row["signature"]) for row in rows for bug in row.pop("bug_list") or () if row["signature"]
        }
        await storage.store(self.conn, rows, self._tally)
        await self._tally.save(self.conn, keep=_COUNTS_KEPT)
        if links:
            await link_signatures(self.conn, sorted(links), stand_alone=True)

    async def finish(self) -> None:
        await self._tally.save(self.conn)


def _without_nul(value: Any, depth: int = 2) -> Any:
    if isinstance(value, list) and depth:
        return [_without_nul(item, depth - 1) for item in value]
    return value.replace("\0", "") if isinstance(value, str) else value
