"""Bugs as Bugzilla's REST API shows them, and links from bugs to signatures."""

import base64
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Annotated, Any

from pydantic import AfterValidator, AliasChoices, BeforeValidator, Field, StringConstraints

from db.bugs import imported_attachments, storage
from db.bugs.storage import WholeBug
from importers.fields import Count, EmptyIsNull, Id, Instant, Label, Model, Name, ProductName, Truth
from importers.importer import Importer
from importers.rows import Fault, Record
from resolvers.bugs.fields import CLOSED_STATUSES, signatures_in

Login = Annotated[str, StringConstraints(strip_whitespace=True, max_length=255), EmptyIsNull] | None
_PARTS = ("cc", "groups", "blocks", "depends_on", "history")
# The columns of a bug list in CSV, under their names and under their titles.
_BUG_LIST = {
    "bug_id": "id", "short_desc": "summary", "short_short_desc": "summary", "bug_status": "status",
    "bug_severity": "severity", "rep_platform": "platform", "hardware": "platform", "os": "op_sys",
    "opendate": "creation_time", "opened": "creation_time", "created": "creation_time",
    "changeddate": "last_change_time", "changed": "last_change_time", "updated": "last_change_time",
    "reporter": "creator", "assignee": "assigned_to", "bug_file_loc": "url", "status_whiteboard": "whiteboard",
    "blocked": "blocks", "crash_signature": "cf_crash_signature", "duplicate_of": "dupe_of",
    "bug_group": "groups",
}  # fmt: skip
_UNRESOLVED = "---"


def _listed(alias: Any) -> Any:
    return ([alias] if alias else []) if isinstance(alias, str) else alias


class Person(Model):
    login: Login = Field(None, validation_alias=AliasChoices("name", "email"))
    real_name: str | None = None


class Comment(Model):
    id: Id | None = None
    number: Count | None = Field(None, alias="count")
    text: str
    author: Login = Field(None, validation_alias=AliasChoices("creator", "author"))
    created: Instant = Field(validation_alias=AliasChoices("creation_time", "time"))
    is_private: Truth = False
    tags: list[str] = Field([])
    attachment_id: Id | None = None


class Flag(Model):
    id: Id | None = None
    name: Name
    status: Label
    setter: Login = None
    requestee: Login = None
    created: Instant | None = Field(None, alias="creation_date")
    changed: Instant | None = Field(None, alias="modification_date")


def _as_base64(text: str) -> str:
    bare = "".join(text.split())
    try:
        base64.b64decode(bare, validate=True)
    except ValueError:
        raise ValueError("This is not Base64") from None
    return bare


class Attachment(Model):
    id: Id
    creator: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=255)] = Field(
        validation_alias=AliasChoices("creator", "attacher")
    )
    file_name: str
    summary: str = Field("", validation_alias=AliasChoices("summary", "description"))
    content_type: Annotated[str, StringConstraints(pattern=r"^[ -~]{1,255}$")]  # it is served as a header
    is_patch: Truth = False
    is_private: Truth = False
    is_obsolete: Truth = False
    data: Annotated[str, AfterValidator(_as_base64)]
    created: Instant = Field(alias="creation_time")
    changed: Instant | None = Field(None, alias="last_change_time")
    flags: list[Flag] = Field([])


class Change(Model):
    field_name: str
    removed: str | None = ""
    added: str | None = ""
    attachment_id: Id | None = None


class Edit(Model):
    author: Login = Field(None, alias="who")
    created: Instant = Field(alias="when")
    changes: list[Change]


class BugRow(Model):
    id: Id
    product: ProductName
    component: Name
    summary: str
    created: Instant = Field(validation_alias=AliasChoices("creation_time", "last_change_time"))
    changed: Instant | None = Field(None, alias="last_change_time")
    version: Name = "unspecified"
    status: Name = "NEW"
    resolution: Annotated[Label, EmptyIsNull] | None = None
    is_open: Truth | None = None
    is_confirmed: Truth | None = None
    priority: Label = "--"
    severity: Label = "--"
    platform: Label = "Unspecified"
    op_sys: Label = "Unspecified"
    target_milestone: Label = "---"
    url: str = ""
    whiteboard: str = ""
    crash_signature: str = Field("", alias="cf_crash_signature")
    keywords: list[Name] = Field([])
    see_also: list[str] = Field([])
    duplicate_of_id: Id | None = Field(None, alias="dupe_of")
    creator: Login = None
    assignee: Login = Field(None, alias="assigned_to")
    qa_contact: Login = None
    is_creator_accessible: Truth = True
    is_cc_accessible: Truth = True
    aliases: Annotated[list[Name], BeforeValidator(_listed)] = Field([], alias="alias")
    cc: list[Annotated[str, StringConstraints(min_length=1, max_length=255)]] | None = None
    groups: list[Name] | None = None
    blocks: list[Id] | None = None
    depends_on: list[Id] | None = None
    comments: list[Comment] | None = None
    flags: list[Flag] | None = None
    history: list[Edit] | None = None
    attachments: list[Attachment] = Field([])
    creator_detail: Person | None = None
    assigned_to_detail: Person | None = None
    qa_contact_detail: Person | None = None
    cc_detail: list[Person] = Field([])


class LinkRow(Model):
    bug_id: Id = Field(validation_alias=AliasChoices("bug_id", "id"))
    signature: str


class BugSignatures(Importer):
    model, envelopes, tables = LinkRow, ("hits", "bug_associations"), ("bug_signatures", "signatures")

    async def store(self, records: Sequence[Record]) -> None:
        pairs = [(row["bug_id"], row["signature"]) for _, row, _ in records]
        await storage.link_signatures(self.conn, pairs, stand_alone=True)


class Bugs(Importer):
    model, envelopes, tables = (
        BugRow,
        ("bugs",),
        ("bugs", "bug_comments", "bug_history", "bug_cc", "accounts"),
    )
    other_names = _BUG_LIST
    is_nested = True
    batch_size = 200

    async def begin(self) -> None:
        self._warned_of: set[str] = set()

    def checked(self, record: Record) -> Record:
        return super().checked(record)._replace(source=record.source or record.value)

    async def refusals(self, records: Sequence[Record]) -> Mapping[int, Sequence[Fault]]:
        """Comments and history name an attachment by its id, so it cannot take another."""
        ids = [[each["id"] for each in record.value["attachments"]] for record in records]
        holders = await imported_attachments.holders(self.conn, (id_ for some in ids for id_ in some))
        refused = {}
        for index, (line, row, _) in enumerate(records):
            if taken := [id_ for id_ in ids[index] if holders.get(id_, row["id"]) != row["id"]]:
                message = f"Bug {holders[taken[0]]} already has an attachment with the id {taken[0]}."
                refused[index] = [Fault(line, "attachments", message)]
            else:
                holders |= dict.fromkeys(ids[index], row["id"])
        return refused

    def adapted(self, line: int, given: dict[str, Any]) -> dict[str, Any]:
        if given.get("resolution") == _UNRESOLVED:
            del given["resolution"]
        if "creation_time" not in given and "last_change_time" in given:
            self._warn_once(
                line, "creation_time", "Where this is missing, a bug is dated by its last change."
            )
        if isinstance(listed := given.get("attachments"), list):
            given["attachments"] = [a for a in listed if not isinstance(a, dict) or a.get("data") is not None]
            if len(given["attachments"]) < len(listed):
                self._warn_once(line, "attachments", "Those that come without their data are passed over.")
        return given

    async def store(self, records: Sequence[Record]) -> None:
        latest = {row["id"]: (line, _whole(row)) for line, row, _ in records}
        bugs = [bug for _, bug in latest.values()]
        files = {
            each["id"]: _attached(each, row["id"]) for _, row, _ in records for each in row["attachments"]
        }
        holders = await storage.alias_holders(self.conn, (alias for bug in bugs for alias in bug.aliases))
        self.warnings += _taken_aliases(latest, holders)
        await imported_attachments.store(self.conn, bugs, list(files.values()))

    def _warn_once(self, line: int, field: str, message: str) -> None:
        if field not in self._warned_of:
            self._warned_of.add(field)
            self.warnings.append(Fault(line, field, message))


def _taken_aliases(bugs: Mapping[int, tuple[int, WholeBug]], stored: Mapping[str, int]) -> Iterator[Fault]:
    holders = {alias: holder for alias, holder in stored.items() if holder not in bugs}
    for line, bug in bugs.values():
        for alias in bug.aliases:
            if (holder := holders.setdefault(alias.lower(), bug.id)) != bug.id:
                yield Fault(
                    line, "alias", f"Bug {holder} already has {alias!r}, so bug {bug.id} goes without."
                )


def _whole(row: dict[str, Any]) -> WholeBug:
    fields = {name: value for name, value in row.items() if name != "attachments"}
    people = [
        *(fields.pop(f"{r}_detail") for r in ("creator", "assigned_to", "qa_contact")),
        *fields.pop("cc_detail"),
    ]
    taken = {name: fields.pop(name) for name in ("id", "product", "component", "version", "aliases", *_PARTS)}
    comments, flags = fields.pop("comments"), fields.pop("flags")
    defaults = {
        "changed": row["created"],
        "is_open": row["status"].upper() not in CLOSED_STATUSES,
        "is_confirmed": row["status"].upper() != "UNCONFIRMED",
    }
    return WholeBug(
        **taken,
        fields=_filled(fields, defaults),
        signatures=signatures_in(row["crash_signature"]),
        real_names={p["login"]: p["real_name"] for p in people if p and p["login"] and p["real_name"]},
        comments=comments and [_filled(comment, {"number": n}) for n, comment in enumerate(comments)],
        flags=flags and _dated(flags, row["created"]),
    )


def _attached(attachment: dict[str, Any], bug_id: int) -> dict[str, Any]:
    return _filled(attachment, {"changed": attachment["created"]}) | {
        "bug_id": bug_id,
        "data": base64.b64decode(attachment["data"]),
        "flags": _dated(attachment["flags"], attachment["created"]),
    }


def _dated(flags: Sequence[Mapping[str, Any]], otherwise: datetime) -> list[dict[str, Any]]:
    return [_filled(f, dict.fromkeys(("created", "changed"), f["created"] or otherwise)) for f in flags]


def _filled(values: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    return {name: defaults.get(name) if value is None else value for name, value in values.items()}
