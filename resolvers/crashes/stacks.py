"""Where a submitted crash's stack comes from."""

import asyncio
import json
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

_STACKWALK_SECONDS = 120
# Whatever a client or a program sent may have any shape.
MALFORMED = (ValueError, TypeError, KeyError, IndexError, AttributeError, RecursionError)


@dataclass
class Stack:
    """The crashing thread, and what was learnt beside it, under the names of a crash's columns."""

    frames: list[dict[str, Any]] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)


def from_annotation(text: str) -> Stack:
    """Firefox's `StackTraces`, in its older and its newer keys. It has addresses and modules, but no functions."""
    traces = json.loads(text)
    info, modules = traces.get("crash_info") or {}, traces.get("modules") or []

    def frame(given: dict[str, Any]) -> dict[str, Any]:
        named: dict[str, Any] = {
            key: given[key] for key in ("function", "module", "file", "line") if key in given
        }
        if not isinstance(index := given.get("module_index"), int) or not 0 <= index < len(modules):
            return {"offset": given.get("ip"), **named}
        base = modules[index].get("base_addr") or modules[index].get("base_address") or "0"
        offset = hex(int(given["ip"], 16) - int(base, 16))
        return {
            "offset": given["ip"],
            "module": modules[index].get("filename"),
            "module_offset": offset,
            **named,
        }

    thread = traces["threads"][info.get("crashing_thread", traces.get("crash_thread")) or 0]
    facts = {
        "reason": info.get("type", traces.get("crash_type")),
        "address": info.get("address", traces.get("crash_address")),
    }
    return Stack([frame(each) for each in thread["frames"]], facts)


async def from_minidump(command: Sequence[str], content: bytes) -> Stack:
    """Raises `OSError` or one of `MALFORMED` if the program cannot make sense of it."""
    with tempfile.TemporaryDirectory(prefix="shipgraph-dump-") as folder:
        path = Path(folder) / "crash.dmp"
        await asyncio.to_thread(path.write_bytes, content)
        walker = await asyncio.create_subprocess_exec(
            *command,
            "--json",
            path,
            stdin=asyncio.subprocess.DEVNULL,
            stdout=asyncio.subprocess.PIPE,
            stderr=asyncio.subprocess.DEVNULL,
        )
        try:
            output, _ = await asyncio.wait_for(walker.communicate(), _STACKWALK_SECONDS)
        finally:
            if walker.returncode is None:
                walker.kill()
    if walker.returncode:
        raise ValueError(f"it ended with status {walker.returncode}")
    walked = json.loads(output)
    info, system = walked.get("crash_info") or {}, walked.get("system_info") or {}
    thread = walked.get("crashing_thread") or walked["threads"][info.get("crashing_thread") or 0]
    facts = {"reason": info.get("type"), "address": info.get("address"), "os_name": system.get("os")}
    facts |= {
        "os_version": system.get("os_ver"),
        "cpu_name": system.get("cpu_arch"),
        "cpu_info": system.get("cpu_info"),
    }
    return Stack([dict(each) for each in thread["frames"]], facts)
