"""Turning submissions into crashes. Any number of workers may do so at once."""

import asyncio
import logging
import re
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import Any
from urllib.parse import unquote

from siggen.generator import SignatureGenerator

from db import locks, version_names
from db.crashes import queue, retention, storage
from db.database import Connection, Row
from db.errors import DatabaseUnavailable
from resolvers.context import Context
from resolvers.crashes import stacks
from resolvers.crashes.stacks import Stack
from resolvers.crashes.submitting import ANNOTATIONS, MAIN_DUMP, storable

MOST_ATTEMPTS = 3
_LONGEST_LABEL = 50  # these are part of an index
_FRAMES_SHOWN = 100
_TEXTS = {
    **ANNOTATIONS, "hang_id": "HangID", "process_type": "ProcessType", "plugin_name": "PluginName",
    "plugin_filename": "PluginFilename", "plugin_version": "PluginVersion", "app_notes": "Notes",
    "product_guid": "ProductID",
}  # fmt: skip
_FOR_SIGNATURES = {
    "oom_allocation_size": "OOMAllocationSize", "abort_message": "AbortMessage", "hang": "Hang",
    "async_shutdown_timeout": "AsyncShutdownTimeout", "ipc_channel_error": "ipc_channel_error",
    "ipc_message_name": "IPCMessageName", "js_large_allocation_failure": "JSLargeAllocationFailure",
    "java_stack_trace": "JavaStackTrace",
}  # fmt: skip
_generator = cache(SignatureGenerator)
log = logging.getLogger("shipgraph")


async def process_next(context: Context) -> bool:
    """Process one job, and tell whether there may be more."""
    async with context.database.connection() as conn:
        if (uuid := await queue.claim(conn)) is None:
            return False
    try:
        async with context.database.transaction() as conn:
            # An import and a worker could deadlock over the counts.
            if not await locks.try_to_share(conn, locks.Lock.IMPORT):
                await queue.unclaim(conn, uuid)
                return False
            if job := await queue.lock(conn, uuid):
                await _process(context, conn, job)
    except DatabaseUnavailable:
        raise
    except Exception as error:
        # The error's text may be personal.
        log.error("The crash %s could not be processed: %s", uuid, type(error).__name__)
        async with context.database.transaction() as conn:
            await queue.finish(
                conn, uuid, success=False, message=f"Processing failed with {type(error).__name__}."
            )
    return True


async def forget_old(context: Context) -> None:
    if days := context.policy.crash_retention_days:
        async with context.database.transaction() as conn:
            await locks.hold(conn, locks.Lock.IMPORT)
            await retention.forget_before(conn, datetime.now(UTC).date() - timedelta(days))


async def _process(context: Context, conn: Connection, job: Row) -> None:
    if job.attempts > MOST_ATTEMPTS:
        await queue.finish(conn, job.uuid, success=False, message=f"Its worker died {MOST_ATTEMPTS} times.")
        return
    notes: list[str] = []
    stack = await _stack(context, conn, job, notes)
    await storage.store_processed(conn, await asyncio.to_thread(_crash, job, stack, notes))
    await queue.finish(conn, job.uuid, success=True, message=" ".join(notes) or None)


async def _stack(context: Context, conn: Connection, job: Row, notes: list[str]) -> Stack:
    if job.frames:
        return Stack(job.frames)
    command = context.policy.stackwalk_command
    if command and (dump := await queue.minidump(conn, job.uuid, MAIN_DUMP)):
        try:
            return await stacks.from_minidump(command, dump)
        except (OSError, *stacks.MALFORMED) as error:
            notes.append(f"The minidump could not be walked ({type(error).__name__}).")
    if traces := job.annotations.get("StackTraces"):
        try:
            return stacks.from_annotation(traces)
        except stacks.MALFORMED:
            notes.append("StackTraces could not be read.")
    return Stack()


def _crash(job: Row, stack: Stack, notes: list[str]) -> dict[str, Any]:
    sent: Mapping[str, str] = job.annotations
    crash: dict[str, Any] = {column: sent.get(name, "").strip() or None for column, name in _TEXTS.items()}
    crash |= {column: storable(str(value)) for column, value in stack.facts.items() if value}
    crash |= {
        n: crash[n] and crash[n][:_LONGEST_LABEL]
        for n in ("build_id", "release_channel", "process_type", "hang_id")
    }
    crashed, started, installed = (
        _seconds(sent, name) for name in ("CrashTime", "StartupTime", "InstallTime")
    )
    addons = (item.rpartition(":") for item in sent.get("Add-ons", "").split(",") if ":" in item)
    return crash | {
        "uuid": job.uuid,
        "date_processed": job.queued,
        "signature": _signature(sent, stack, crash),
        "release_channel": crash["release_channel"]
        or version_names.build_type(crash["version"]).replace("esr", "release"),
        "process_type": None if crash["process_type"] in ("parent", "browser") else crash["process_type"],
        "client_crash_date": crashed and datetime.fromtimestamp(crashed, UTC),
        "uptime": max(0, crashed - started) if crashed and started else None,
        "install_age": crashed - installed if crashed and installed else None,
        "last_crash": _seconds(sent, "SecondsSinceLastCrash"),
        "addons": [[storable(unquote(id_)), storable(unquote(version))] for id_, _, version in addons]
        or None,
        "addons_checked": {"true": True, "false": False}.get(sent.get("EMCheckCompatibility", "")),
        "stack": storable("\n".join(_frame_line(*each) for each in enumerate(stack.frames[:_FRAMES_SHOWN])))
        or None,
        "processor_notes": " ".join(notes) or None,
        "processing_started": job.started,
        "processing_completed": datetime.now(UTC),
    }


def _signature(sent: Mapping[str, str], stack: Stack, crash: Mapping[str, Any]) -> str:
    data: dict[str, Any] = {key: sent[name] for key, name in _FOR_SIGNATURES.items() if name in sent}
    data |= {
        "os": crash["os_name"],
        "reason": crash["reason"],
        "crashing_thread": 0,
        "threads": [{"frames": stack.frames}],
    }
    return storable(_generator().generate(data).signature)


def _seconds(sent: Mapping[str, str], name: str) -> int | None:
    digits = re.fullmatch(r"([0-9]{1,11})(\.[0-9]*)?", sent.get(name, "").strip())
    return int(digits[1]) or None if digits else None


def _frame_line(number: int, frame: Mapping[str, Any]) -> str:
    place = frame.get("file") and f"{frame['file']}:{frame.get('line') or ''}".rstrip(":")
    parts = (
        number,
        frame.get("module"),
        frame.get("function") or frame.get("module_offset") or frame.get("offset"),
        place,
    )
    return " ".join(str(part) for part in parts if part is not None)
