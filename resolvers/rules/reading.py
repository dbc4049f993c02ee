"""Finding rules and shutoffs."""

import db.rules
from resolvers.context import Context
from resolvers.reading import Reader, Row
from resolvers.values import as_id

_reader = Reader(signed_in_only="rules")

find = _reader.page(db.rules.ALL)
of_product = _reader.page(db.rules.BY_PRODUCT)
of_release = _reader.all(db.rules.BY_RELEASE)
find_shutoffs = _reader.page(db.rules.ALL_SHUTOFFS)
_by_id = _reader.one(db.rules.BY_ID)
_by_alias = _reader.one(db.rules.BY_ALIAS)


async def by_id_or_alias(context: Context, name: str) -> Row | None:
    number = as_id(name)
    return await (_by_alias(context, name) if number is None else _by_id(context, number))
