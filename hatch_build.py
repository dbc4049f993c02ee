"""Puts the pages' third-party files into the wheel, if Node is there to fetch them."""

import subprocess
import sys
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class VendorFiles(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":  # in a checkout, the Makefile does it
            subprocess.run([sys.executable, "-m", "web.build"], cwd=self.root, check=True)
