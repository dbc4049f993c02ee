"""Finding releases."""

from typing import Any

import db.releases
from resolvers.context import Context
from resolvers.reading import Reader
from resolvers.releases import contents

_reader = Reader(signed_in_only="releases")

find = _reader.page(db.releases.ALL)
by_name = _reader.one(db.releases.BY_NAME)
of_product = _reader.page(db.releases.BY_PRODUCT)
of_version = _reader.all(db.releases.BY_VERSION)
_blobs = _reader.values(db.releases.BLOB_BY_NAME)


async def blob(context: Context, name: str) -> Any:
    return next(iter(await _blobs(context, name)), None)


async def platforms(context: Context, name: str) -> list[contents.Platform]:
    return contents.platforms(await blob(context, name) or {})


async def build(context: Context, name: str, platform: str, locale: str) -> Any:
    return contents.build(await blob(context, name) or {}, platform, locale)
