"""Releases."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import db.releases
from db import version_names
from resolvers.context import Context
from resolvers.reading import Reader

_reader = Reader(signed_in_only="releases")

find = _reader.page(db.releases.ALL)
by_name = _reader.one(db.releases.BY_NAME)
of_product = _reader.page(db.releases.BY_PRODUCT)
of_version = _reader.all(db.releases.BY_VERSION)
_blobs = _reader.values(db.releases.BLOB_BY_NAME)

LONGEST_VERSION = 100


async def blob(context: Context, name: str) -> Any:
    return next(iter(await _blobs(context, name)), None)


def version_name(blob: Mapping[str, Any]) -> str | None:
    """The version that a blob ships: its own or, as nightlies have it, the latest among its locales."""
    if own := _shown_version(blob):
        return own
    locales = (locale for platform in _parts(blob, "platforms") for locale in _parts(platform, "locales"))
    return max(filter(None, map(_shown_version, locales)), key=version_names.sort_key, default=None)


def _shown_version(part: Mapping[str, Any]) -> str | None:
    for key in ("displayVersion", "appv", "appVersion"):
        if isinstance(shown := part.get(key), str) and 0 < len(shown) <= LONGEST_VERSION:
            return re.sub(r" Beta (\d+)$", r"b\1", shown)  # crashes and feedback say 44.0b2
    return None


def _parts(parent: Mapping[str, Any], key: str) -> Iterator[Mapping[str, Any]]:
    children = parent.get(key)
    if isinstance(children, Mapping):
        yield from (child for child in children.values() if isinstance(child, Mapping))
