"""What the commands that move files and the code that reads them say to each other."""

from dataclasses import dataclass, field
from datetime import UTC, tzinfo
from pathlib import Path


@dataclass(frozen=True)
class ImportOptions:
    dry_run: bool = False
    skip_bad_rows: bool = False
    rejects: Path | None = None
    encoding: str | None = None
    date_order: str | None = None
    decimal_mark: str | None = None
    zone: tzinfo = UTC
    sheet: str | None = None


@dataclass(frozen=True)
class Imported:
    count: int
    warnings: list[str] = field(default_factory=list)
    skipped: int = 0
    rejects: Path | None = None
