"""`shipgraph import crashes` against a bare COPY of the same rows into the same table."""

import asyncio
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import asyncpg
import psutil

from bench import data
from bench.servers import SHIPGRAPH, shipgraph_environment

_AS_JSON = """
    SELECT json_strip_nulls(to_json(crash))::text FROM (
        SELECT uuid, date_processed, products.name AS product, version, release_channel, build_id AS build,
            signatures.text AS signature, client_crash_date, uptime, install_age, os_name, os_version, cpu_name,
            cpu_info, reason, address, hang_id AS hangid, process_type, url, user_comments, app_notes
        FROM crashes JOIN products ON products.id = product_id JOIN signatures ON signatures.id = signature_id
        ORDER BY date_processed LIMIT $1
    ) crash
"""


class Import(NamedTuple):
    per_second: float
    copied_per_second: float
    peak_bytes: int


async def measure(server: str, source: str, rows: int, rounds: int) -> list[Import]:
    """Import the first crashes of the source database into an empty one. The command's start is timed too."""
    with TemporaryDirectory() as folder:
        lines = Path(folder, "crashes.jsonl")
        conn = await asyncpg.connect(source)
        # CSV with marks that JSON never holds leaves the lines as they are.
        await conn.copy_from_query(_AS_JSON, rows, output=lines, format="csv", quote="\x01", delimiter="\x02")
        await conn.close()
        return [await _round(server, lines, rows) for _ in range(rounds)]


async def _round(server: str, lines: Path, rows: int) -> Import:
    url, dump = await data.empty(server, "importing"), lines.with_suffix(".copy")
    seconds, peak_bytes = await asyncio.to_thread(_import, url, lines)

    conn = await asyncpg.connect(url)
    if (stored := await conn.copy_from_query("TABLE crashes", output=dump)) != f"COPY {rows}":
        raise SystemExit(f"The import was of {rows} crashes, but gave {stored}.")
    await conn.execute("TRUNCATE crashes")
    began = time.perf_counter()
    await conn.copy_to_table("crashes", source=dump)
    copy_seconds = time.perf_counter() - began
    await conn.close()
    await data.sql(server, "DROP DATABASE importing WITH (FORCE)")
    return Import(rows / seconds, rows / copy_seconds, peak_bytes)


def _import(url: str, lines: Path) -> tuple[float, int]:
    began, peak_bytes = time.perf_counter(), 0
    words = [*SHIPGRAPH, "import", "crashes", lines]
    with psutil.Popen(words, env=shipgraph_environment(url), stdout=subprocess.DEVNULL) as command:
        while command.poll() is None:
            with suppress(psutil.Error):
                every = (command, *command.children(recursive=True))
                peak_bytes = max(peak_bytes, sum(each.memory_info().rss for each in every))
            time.sleep(0.1)
    return time.perf_counter() - began, peak_bytes
