"""Crashes and signatures."""

from db.crashes import queries, signatures
from resolvers.context import Context
from resolvers.reading import PUBLIC, Row

find = PUBLIC.page(queries.ALL)
by_uuid = PUBLIC.one(queries.BY_UUID)
of_product = PUBLIC.page(queries.BY_PRODUCT)
of_version = PUBLIC.page(queries.BY_VERSION)
of_signature = PUBLIC.page(queries.BY_SIGNATURE)

signature_by_id = PUBLIC.one(signatures.BY_ID)
signature_by_text = PUBLIC.one(signatures.BY_TEXT)
signatures_of_bug = PUBLIC.all(signatures.BY_BUG)


async def version_of(context: Context, reported: tuple[int, str, str, str, str | None]) -> Row | None:
    return await context.load(queries.versions_of, reported)
