"""Receiving crashes, and what can be seen and asked of them before they are processed."""

import base64
import re
import uuid
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

from db.crashes import queue
from resolvers import access
from resolvers.context import Context
from resolvers.crashes import reading
from resolvers.errors import invalid, refuse_faults
from resolvers.reading import PUBLIC, Row
from resolvers.values import text_fault

MAIN_DUMP = "upload_file_minidump"
LONGEST_NAME = 100
MOST_FRAMES = 1000
# The annotation under which each typed field is kept.
ANNOTATIONS = {
    "product": "ProductName", "version": "Version", "build_id": "BuildID", "release_channel": "ReleaseChannel",
    "os_name": "OS", "os_version": "OSVersion", "cpu_name": "CPUArchitecture", "reason": "CrashReason",
    "email": "Email", "url": "URL", "user_comments": "Comments",
}  # fmt: skip
# A client may send anything, so whatever is not known to be harmless counts as personal.
_PUBLIC_ANNOTATIONS = frozenset(ANNOTATIONS.values()) - {"Email", "URL", "Comments"} | {
    "ProductID", "Vendor", "CrashTime", "StartupTime", "InstallTime", "SecondsSinceLastCrash", "HangID", "ProcessType",
    "PluginName", "PluginFilename", "PluginVersion", "Notes", "Add-ons", "EMCheckCompatibility", "OOMAllocationSize",
}  # fmt: skip
_SURROGATE = re.compile("[\ud800-\udfff]")

find_jobs = PUBLIC.page(queue.ALL)
_job = PUBLIC.one(queue.BY_UUID)
_imported_job = PUBLIC.one(queue.IMPORTED_BY_UUID)
_submission = PUBLIC.one(queue.SUBMISSION_BY_UUID)
_priority_request = PUBLIC.one(queue.PRIORITY_BY_UUID)


class Annotation(NamedTuple):
    name: str
    value: str


def storable(text: str) -> str:
    """A crashing program sends all sorts, and its crash is worth more than a stray byte."""
    return _SURROGATE.sub("\ufffd", text.replace("\0", ""))


async def submit(
    context: Context,
    fields: Mapping[str, str | None],
    annotations: Mapping[str, str],
    frames: Sequence[Mapping[str, Any]],
    dumps: Mapping[str, str],
) -> Row:
    """Store a crash durably, and give its job."""
    given = {ANNOTATIONS[name]: value for name, value in fields.items() if value is not None}
    kept = {storable(name): storable(value) for name, value in {**annotations, **given}.items()}
    product, version = kept["ProductName"].strip(), kept["Version"].strip()
    refuse_faults(
        {
            "product": text_fault(product, LONGEST_NAME, required=True),
            "version": text_fault(version, LONGEST_NAME, required=True),
        }
    )
    now = datetime.now(UTC)
    values = {
        "uuid": f"{str(uuid.uuid4())[:-7]}0{now:%y%m%d}",
        "product": product,
        "queued": now,
        "annotations": kept,
        "frames": [
            {k: storable(v) if isinstance(v, str) else v for k, v in f.items()} for f in frames[:MOST_FRAMES]
        ],
    }
    async with context.database.transaction() as conn:
        return await queue.add(
            conn, values, {storable(name)[:LONGEST_NAME]: _decoded(c) for name, c in dumps.items()}
        )


async def job(context: Context, uuid: str) -> Row | None:
    return await _job(context, uuid) or await _imported_job(context, uuid)


async def annotations(context: Context, uuid: str) -> list[Annotation]:
    """What was submitted or, for an imported crash, what would have been."""
    if submitted := await _submission(context, uuid):
        sees_all = access.holds(context, "personal_data", submitted.product)
        return [
            Annotation(*each)
            for each in sorted(submitted.annotations.items())
            if sees_all or each[0] in _PUBLIC_ANNOTATIONS
        ]
    crash = await reading.by_uuid(context, uuid)
    columns = {"ProductName": "product_name", "Version": "version_name"}
    columns |= {
        ANNOTATIONS[name]: name for name in ("build_id", "release_channel", "email", "url", "user_comments")
    }
    derived = ((name, getattr(crash, column, None)) for name, column in sorted(columns.items()))
    return [Annotation(name, value) for name, value in derived if value is not None]


async def minidump(context: Context, uuid: str, name: str) -> str | None:
    access.products_allowed(context, "personal_data", "read a minidump")
    if (submitted := await _submission(context, uuid)) is None:
        return None
    access.require(context, "personal_data", submitted.product, "read a minidump")
    async with context.database.connection() as conn:
        content = await queue.minidump(conn, uuid, storable(name))
    return None if content is None else base64.b64encode(content).decode()


async def is_prioritized(context: Context, uuid: str) -> bool:
    return await _priority_request(context, uuid) is not None


async def prioritize(context: Context, uuid: str) -> bool:
    access.require(context, "crash_queue", None, "change the queue of crashes")
    refuse_faults({"uuid": text_fault(uuid, LONGEST_NAME, required=True)})
    async with context.database.transaction() as conn:
        return await queue.prioritize(conn, uuid)


async def hurry(context: Context, uuid: str) -> bool:
    """Whoever is waiting to see a crash may have it go first."""
    waiting = await _job(context, uuid)
    if waiting is None or waiting.completed is not None:
        return False
    async with context.database.transaction() as conn:
        return await queue.lock(conn, uuid) is not None and await queue.prioritize(conn, uuid)


def _decoded(content: str) -> bytes:
    try:
        return base64.b64decode(content, validate=True)
    except ValueError:
        raise invalid("minidumps", "A minidump's content must be Base64.") from None
