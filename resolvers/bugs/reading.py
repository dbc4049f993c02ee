"""Finding bugs."""

from db.bugs import queries
from resolvers.context import Context
from resolvers.reading import PUBLIC, Row
from resolvers.values import as_id

find = PUBLIC.page(queries.ALL)
by_id = PUBLIC.one(queries.BY_ID)
of_product = PUBLIC.page(queries.BY_PRODUCT)
of_component = PUBLIC.page(queries.BY_COMPONENT)
of_version = PUBLIC.page(queries.BY_VERSION)
of_assignee = PUBLIC.page(queries.BY_ASSIGNEE)
of_signature = PUBLIC.all(queries.BY_SIGNATURE)
ids_of_signature = PUBLIC.values(queries.IDS_BY_SIGNATURE)
duplicates = PUBLIC.all(queries.DUPLICATES)
blockers = PUBLIC.all(queries.BLOCKERS)
blocked = PUBLIC.all(queries.BLOCKED)
cc = PUBLIC.all(queries.CC)
comments = PUBLIC.page(queries.COMMENTS_BY_BUG)
component_by_id = PUBLIC.one(queries.COMPONENT_BY_ID)
components_of_product = PUBLIC.all(queries.COMPONENTS_BY_PRODUCT)
_by_alias = PUBLIC.one(queries.BY_ALIAS)


async def by_id_or_alias(context: Context, name: str) -> Row | None:
    number = as_id(name)
    return await (_by_alias(context, name.lower()) if number is None else by_id(context, number))
