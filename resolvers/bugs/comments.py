"""Adding and tagging comments."""

import re

from db.bugs import editing
from db.database import Row
from db.records import Records
from resolvers import inputs
from resolvers.bugs.desk import Desk, at_desk, comment_text
from resolvers.context import Context
from resolvers.errors import Code, Reason, Refused, invalid, not_found
from resolvers.inputs import Given
from resolvers.values import as_id

SHORTEST_TAG, LONGEST_TAG = 3, 24


async def create(context: Context, bug: str, given: Given) -> int:
    async with at_desk(context, "comment", {"bug": bug, **given}) as desk:
        draft = await desk.draft(await desk.bug_id(bug, "bug"))
        id_ = await desk.comment(
            draft, comment_text(given["text"], required=True), is_private=given["is_private"]
        )
        await desk.save(draft)
        return id_


async def tag(context: Context, key: str, edit: Given) -> int:
    async with at_desk(context, "tag a comment", {"id": key, "tags": edit}) as desk:
        comment = await readable(desk, editing.COMMENTS, "comment", key, "id")
        before = frozenset(comment.tags)
        tags = await inputs.edited(before, edit, inputs.as_given)
        for added in tags - before:
            _check_tag(added)
        await editing.COMMENTS.change(desk.conn, comment.id, tags=sorted(tags))
        return int(comment.id)


async def readable(desk: Desk, records: Records, noun: str, key: str, field: str) -> Row:
    """A comment or attachment that the writer may see."""
    if (row := await records.get(desk.conn, as_id(key))) is None:
        raise not_found(f"{noun} {key}", field)
    await desk.bug_id(str(row.bug_id), field)
    if row.is_private and not desk.viewer.is_admin:
        raise Refused.because(Code.FORBIDDEN, f"The {noun} {key} is private.", field)
    return row


def _check_tag(name: str) -> None:
    rule = f"A tag has {SHORTEST_TAG} to {LONGEST_TAG} letters, digits or _ . -, unlike {name!r}."
    if not SHORTEST_TAG <= len(name) <= LONGEST_TAG:
        raise invalid("tags", rule, Reason.TOO_SHORT if len(name) < SHORTEST_TAG else Reason.TOO_LONG)
    if not re.fullmatch(r"[\w.-]+", name):
        raise invalid("tags", rule)
