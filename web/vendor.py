"""Third-party scripts and styles: served by us if `build.py` has fetched them, and otherwise by a CDN."""

import json
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
FOLDER = HERE / "static" / "vendor"
CDN = "https://cdn.jsdelivr.net"


class Asset(NamedTuple):
    package: str
    version: str
    path: str
    integrity: str

    @property
    def file(self) -> Path:
        return FOLDER / f"{self.package}-{self.version}{Path(self.path).suffix}"

    @property
    def url(self) -> str:
        if self.file.exists():
            return f"static/vendor/{self.file.name}"
        return f"{CDN}/npm/{self.package}@{self.version}/{self.path}"


ASSETS = [Asset(**entry) for entry in json.loads((HERE / "assets.json").read_text())]
