"""Finding bugs, and what belongs to them."""

import base64
from typing import NamedTuple

from db.bugs import history, parts, queries, setup
from resolvers.bugs.fields import CLOSED_STATUSES, FIRST_STATUSES, next_statuses
from resolvers.bugs.searching import filtered
from resolvers.context import Context
from resolvers.reading import PUBLIC, Row
from resolvers.values import as_id

find = filtered(queries.ALL)
by_id = PUBLIC.one(queries.BY_ID)
by_alias = PUBLIC.one(queries.BY_ALIAS)
of_product = filtered(queries.BY_PRODUCT)
of_component = filtered(queries.BY_COMPONENT)
of_version = filtered(queries.BY_VERSION)
of_assignee = filtered(queries.BY_ASSIGNEE)
of_signature = PUBLIC.all(queries.BY_SIGNATURE)
ids_of_signature = PUBLIC.values(queries.IDS_BY_SIGNATURE)
duplicates = PUBLIC.all(queries.DUPLICATES)
blockers = PUBLIC.all(queries.BLOCKERS)
blocked = PUBLIC.all(queries.BLOCKED)
blocker_ids = PUBLIC.values(queries.BLOCKER_IDS)
blocked_ids = PUBLIC.values(queries.BLOCKED_IDS)
cc = PUBLIC.all(queries.CC)
group_names = PUBLIC.values(queries.GROUP_NAMES)
edits = PUBLIC.page(history.BY_BUG)

comments = PUBLIC.page(parts.COMMENTS_BY_BUG)
comment_by_id = PUBLIC.one(parts.COMMENT_BY_ID)
attachments = PUBLIC.page(parts.ATTACHMENTS_BY_BUG)
attachment_by_id = PUBLIC.one(parts.ATTACHMENT_BY_ID)
flags = PUBLIC.all(parts.FLAGS_BY_BUG)
flags_of_attachment = PUBLIC.all(parts.FLAGS_BY_ATTACHMENT)
_attachment_data = PUBLIC.values(parts.ATTACHMENT_DATA)

component_by_id = PUBLIC.one(setup.COMPONENT_BY_ID)
components_of_product = PUBLIC.all(setup.COMPONENTS_BY_PRODUCT)
milestones_of_product = PUBLIC.all(setup.MILESTONES_BY_PRODUCT)
versions_of_product = PUBLIC.all(setup.VERSIONS_BY_PRODUCT)
default_cc = PUBLIC.all(setup.DEFAULT_CC)
_flag_types = PUBLIC.all(setup.FLAG_TYPES_BY_ACTIVITY)
listed_values = PUBLIC.values(setup.VALUES_BY_FIELD)


class Status(NamedTuple):
    name: str
    is_open: bool
    is_initial: bool
    next: tuple[str, ...]


async def by_id_or_alias(context: Context, name: str) -> Row | None:
    number = as_id(name)
    return await (by_alias(context, name) if number is None else by_id(context, number))


async def attachment_data(context: Context, attachment_id: int) -> str:
    return base64.b64encode(b"".join(await _attachment_data(context, attachment_id))).decode()


async def active_flag_types(context: Context, _: object) -> list[Row]:
    return list(await _flag_types(context, True))


async def statuses(context: Context, _: object) -> list[Status]:
    return [
        Status(name, name.upper() not in CLOSED_STATUSES, name in FIRST_STATUSES, next_statuses(name))
        for name in await listed_values(context, "status")
    ]
