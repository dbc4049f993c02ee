"""Socorro's other layouts of a crash: the daily pub-crashdata table, and today's processed crash."""

from typing import Any

OTHER_NAMES = {
    "uptime_seconds": "uptime",
    # SuperSearch's
    "date": "date_processed",
    "platform": "os_name",
    "platform_version": "os_version",
}
_ADDONS_CHECKED = {"checked": True, "not": False, "[unknown]": None}
_NO_URL = "URL (removed)"
_FRAME = ("module", "function", "file", "line")


def adapted(crash: dict[str, Any]) -> dict[str, Any]:
    if "uuid_url" in crash:
        _from_daily_table(crash)
    if "json_dump" in crash and "dump" not in crash:
        crash["dump"] = _stack(crash["json_dump"])
    if crash.get("report_type") == "hang" and not crash.get("hangid"):
        crash["hangid"] = crash.get("uuid") or crash.get("crash_id")  # a hang is a crash that has one
    for name in ("topmost_filenames", "processor_notes"):
        if type(crash.get(name)) is list:
            crash[name] = ("|" if name == "topmost_filenames" else "\n").join(map(str, crash[name]))
    return crash


def _from_daily_table(crash: dict[str, Any]) -> None:
    if isinstance(url := crash["uuid_url"], str):
        crash["uuid_url"] = url.rstrip("/").rpartition("/")[2]
    both = [crash[name] for name in ("cpu_name", "cpu_info") if name in crash]
    if len(both) == 1 and isinstance(both[0], str):
        name, _, info = both[0].partition("|")
        crash["cpu_name"], crash["cpu_info"] = name.strip() or None, info.strip() or None
    if isinstance(checked := crash.get("addons_checked"), str):
        crash["addons_checked"] = _ADDONS_CHECKED.get(checked, checked)
    if crash.get("url") == _NO_URL:
        del crash["url"]


def _stack(dump: Any) -> str | None:
    """The crashing thread in the older form: thread|frame|module|function|file|line|offset."""
    try:
        number = (dump.get("crash_info") or {}).get("crashing_thread")
        thread = dump.get("crashing_thread") or dump["threads"][number]
        lines = [_frame(number or 0, depth, frame) for depth, frame in enumerate(thread["frames"])]
    except (AttributeError, LookupError, TypeError):  # no thread crashed, or the minidump was corrupt
        return None
    return "\n".join(lines).replace("\0", "") or None


def _frame(thread: int, depth: int, frame: dict[str, Any]) -> str:
    offset = frame.get("function_offset") or frame.get("module_offset") or frame.get("offset")
    parts = (thread, depth, *map(frame.get, _FRAME), offset)
    return "|".join("" if part is None else str(part) for part in parts)
