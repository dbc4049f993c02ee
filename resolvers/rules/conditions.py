"""The small languages of a rule's conditions."""

import operator
import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeAlias

RELEASE_FIELDS = ("mapping", "fallback_mapping", "whitelist")
LONGEST = {
    "alias": 50, "product": 15, "channel": 75, "version": 75, "build_id": 20, "build_target": 75, "locale": 200,
    "os_version": 1000, "system_capabilities": 1000, "distribution": 100, "dist_version": 100,
    "header_architecture": 10, "comment": 500, **dict.fromkeys(RELEASE_FIELDS, 100),
}  # fmt: skip

Version: TypeAlias = tuple[int, int, int, bool, str, int]

_VERSION = re.compile(
    r"(\d{1,9})\.(\d{1,9})(?:(?:\.\d{1,9})?\.(\d{1,9}))?(?:([a-zA-Z]{1,20})(\d{1,9}))?", re.ASCII
)
_COMPARISON = re.compile(r"(<=|>=|<|>|)(.*)", re.DOTALL)
_OPERATORS: dict[str, Callable[[Any, Any], bool]] = {
    "": operator.eq, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip


@lru_cache(maxsize=4096)
def parse_version(text: str) -> Version | None:
    """A value that sorts as update clients order versions, or None if the text is no version."""
    if not (parts := _VERSION.fullmatch(text)):
        return None
    major, minor, patch, letters, number = parts.groups()
    return int(major), int(minor), int(patch or 0), letters is None, letters or "", int(number or 0)


@lru_cache(maxsize=4096)
def _comparison(text: str) -> tuple[str, str]:
    parts = _COMPARISON.fullmatch(text)
    return (parts[1], parts[2]) if parts else ("", text)


def is_version_condition(text: str) -> bool:
    items = text.split(",")
    return (
        all(map(parse_version, items)) if len(items) > 1 else parse_version(_comparison(text)[1]) is not None
    )


def is_build_id_condition(text: str) -> bool:
    return re.fullmatch(r"\w+", _comparison(text)[1], re.ASCII) is not None


def version_matches(condition: str, text: str) -> bool:
    """An item that is no version, as imported rules have, matches nothing."""
    version = parse_version(text)
    for item in condition.split(","):
        sign, bound = _comparison(item)
        if version and (parsed := parse_version(bound)) and _OPERATORS[sign](version, parsed):
            return True
    return False


def locale_matches(condition: str, locale: str) -> bool:
    return locale in condition.split(",")


def build_id_matches(condition: str, build_id: str) -> bool:
    sign, bound = _comparison(condition)
    return _OPERATORS[sign](build_id, bound)


def glob_matches(pattern: str, text: str) -> bool:
    """`*` stands for any text. By plain search, as a regular expression could take exponential time."""
    if "*" not in pattern:
        return pattern == text
    first, *middle, last = pattern.split("*")
    at = len(first)
    for part in middle:
        if (at := text.find(part, at)) < 0:
            return False
        at += len(part)
    return text.startswith(first) and text.endswith(last) and at <= len(text) - len(last)


def fallback_channel(channel: str) -> str:
    """A partner's channel, such as `release-cck-acme`, also gets what its plain channel gets."""
    return channel.partition("-cck-")[0]


def channel_matches(pattern: str, channel: str) -> bool:
    return glob_matches(pattern, channel) or glob_matches(pattern, fallback_channel(channel))
