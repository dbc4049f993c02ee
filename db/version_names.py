"""What a version's name says. Real lists hold names like `4.0b13pre` and `Trunk`, so nothing here fails."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

BuildType: TypeAlias = Literal["nightly", "aurora", "beta", "release", "esr"]

_BETA = re.compile(r"(\d+(?:\.\d+)*)(?:b(\d{0,6})|\(beta\))", re.ASCII)
_PARTS = re.compile(r"(\d+(?:\.\d+)*)(\D*)(\d*)(.*)", re.ASCII | re.DOTALL)
_STAGES = {"a": "1", "b": "2", "(beta)": "2", "": "4", "esr": "5"}
_OTHER_STAGE = "3"  # pre, rc, plugin: after the betas and before the release
_SUFFIX_TYPES: dict[str, BuildType] = {"a1": "nightly", "a2": "aurora", "esr": "esr"}


class VersionName(NamedTuple):
    name: str
    base_version: str  # what a crash may report instead: a beta gives the coming release's number
    beta_number: int | None


@lru_cache(maxsize=4096)
def parse(name: str) -> VersionName:
    if beta := _BETA.fullmatch(name):
        return VersionName(name, beta[1], int(beta[2]) if beta[2] else None)
    return VersionName(name, name, None)


def build_type(name: str) -> BuildType:
    if _BETA.fullmatch(name):
        return "beta"
    return next((kind for suffix, kind in _SUFFIX_TYPES.items() if name.endswith(suffix)), "release")


def sort_key(name: str) -> str:
    """Text that sorts as versions do: 9.0 < 14.0a1 < 14.0b2 < 14.0b10 < 14.0 < 14.0esr < 14.0.1."""
    parts = _PARTS.fullmatch(name)
    if not parts:
        return f" {name}"
    numbers, stage, stage_number, rest = parts.groups()
    padded = [number.zfill(10) for number in numbers.split(".")]
    padded += ["0" * 10] * (4 - len(padded))
    # "~" sorts last, so 4.0b7pre comes before 4.0b7.
    return f"{'.'.join(padded)} {_STAGES.get(stage, _OTHER_STAGE)}{stage_number.zfill(10)}{rest or '~'}"
