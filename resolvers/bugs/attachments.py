"""Attaching files to bugs, and changing what is said of them."""

import base64
import re
from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from db.bugs import editing, history
from db.database import Row
from resolvers import inputs
from resolvers.bugs import flags
from resolvers.bugs.comments import readable
from resolvers.bugs.desk import Desk, at_desk, comment_text
from resolvers.bugs.fields import LARGEST_ATTACHMENT
from resolvers.context import Context
from resolvers.errors import Reason, invalid
from resolvers.inputs import Change, Given

_KINDS = ("application", "audio", "image", "message", "model", "multipart", "text", "video")
_CONTENT_TYPE = re.compile(rf"({'|'.join(_KINDS)})/[ -~]{{1,200}}", re.IGNORECASE | re.ASCII)


class UpdatedAttachment(NamedTuple):
    id: int
    changed: datetime
    changes: list[Change]


async def create(context: Context, keys: Sequence[str], given: Given) -> list[int]:
    async with at_desk(context, "attach a file", {"bugs": keys, **given}) as desk:
        bug_ids = await desk.bug_ids(keys, "bugs")
        data = _decoded(given["data"])
        values = _checked(given, is_patch=given["is_patch"])
        if values["is_private"]:
            desk.require_admin_for_privacy()
        values |= {
            "data": data,
            "creator_id": desk.viewer.account_id,
            "created": desk.now,
            "changed": desk.now,
        }
        return [await _attach(desk, bug_id, values, given) for bug_id in bug_ids]


async def _attach(desk: Desk, bug_id: int, values: Given, given: Given) -> int:
    draft = await desk.draft(bug_id)
    id_ = await editing.ATTACHMENTS.add(desk.conn, bug_id=bug_id, **values)
    text = f"Created attachment {id_}\n{values['summary']}\n\n{comment_text(given.get('comment', ''))}"
    await desk.comment(draft, text.rstrip(), is_private=values["is_private"], attachment_id=id_)
    await flags.edit(desk, draft, given.get("flags", ()), id_)
    await desk.save(draft)
    return id_


async def update(context: Context, keys: Sequence[str], given: Given) -> list[UpdatedAttachment]:
    async with at_desk(context, "change an attachment", {"ids": keys, **given}) as desk:
        if not keys:
            raise invalid("ids", "Name at least one attachment.", Reason.BLANK)
        rows = [await readable(desk, editing.ATTACHMENTS, "attachment", key, "ids") for key in keys]
        return [await _update(desk, row, given) for row in dict.fromkeys(rows)]


async def _update(desk: Desk, attachment: Row, given: Given) -> UpdatedAttachment:
    draft = await desk.draft(attachment.bug_id)
    values = _checked(given, is_patch=given.get("is_patch", attachment.is_patch))
    is_private = values.get("is_private", attachment.is_private)
    if is_private != attachment.is_private:
        desk.require_admin_for_privacy()
    draft.other_changes += [
        change._replace(field=history.name_of(f"attachment_{change.field}"), attachment_id=attachment.id)
        for change in inputs.changes_to(attachment, values)
    ]
    await flags.edit(desk, draft, given.get("flags", ()), attachment.id)
    if draft.other_changes:
        await editing.ATTACHMENTS.change(desk.conn, attachment.id, changed=desk.now, **values)
    if text := comment_text(given.get("comment", "")):
        heading = f"Comment on attachment {attachment.id}\n{values.get('summary', attachment.summary)}"
        await desk.comment(draft, f"{heading}\n\n{text}", is_private=is_private, attachment_id=attachment.id)
    await desk.save(draft)
    return UpdatedAttachment(
        attachment.id, desk.now if draft.other_changes else attachment.changed, draft.other_changes
    )


def _decoded(text: str) -> bytes:
    try:
        data = base64.b64decode("".join(text.split()), validate=True)
    except ValueError:
        raise invalid("data", "The data is not Base64.") from None
    if not data:
        raise invalid("data", "The file is empty.", Reason.BLANK)
    if len(data) > LARGEST_ATTACHMENT:
        message = f"The file has {len(data):,} bytes; at most {LARGEST_ATTACHMENT:,} are allowed."
        raise invalid("data", message, Reason.TOO_LONG)
    return data


def _checked(given: Given, *, is_patch: bool) -> dict[str, Any]:
    values = {name: given[name] for name in ("is_patch", "is_private", "is_obsolete") if name in given}
    if "file_name" in given:
        values["file_name"] = inputs.line("file_name", re.split(r"[/\\]", given["file_name"])[-1])
    if "summary" in given:
        values["summary"] = inputs.line("summary", given["summary"])
    if is_patch:
        values["content_type"] = "text/plain"
    elif "content_type" in given:
        values["content_type"] = given["content_type"].strip()
        if not _CONTENT_TYPE.fullmatch(values["content_type"]):
            raise invalid(
                "content_type", f"A content type is KIND/SUBTYPE, the kind one of {', '.join(_KINDS)}."
            )
    return values
