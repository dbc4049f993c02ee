"""Filing and updating bugs."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

import db.accounts
from db.bugs import editing, queries
from db.bugs.editing import State
from db.viewer import Viewer
from resolvers.bugs import flags, lists, values
from resolvers.bugs.desk import Desk, Draft, at_desk, comment_text
from resolvers.bugs.fields import DEFAULTS
from resolvers.context import Context
from resolvers.errors import invalid
from resolvers.inputs import Change, Given
from resolvers.values import as_id

_LISTS = ("keywords", "cc", "aliases", "see_also", "groups", "depends_on", "blocks")


class UpdatedBug(NamedTuple):
    id: int
    aliases: list[str]
    changed: datetime
    changes: list[Change]


async def create(context: Context, given: Given) -> int:
    async with at_desk(context, "file a bug", given) as desk:
        return await file(desk, given)


async def file(desk: Desk, given: Given) -> int:
    given = {**DEFAULTS, **given}
    bug: State = {
        **dict.fromkeys(("url", "whiteboard", "crash_signature"), ""),
        **dict.fromkeys(("keywords", "see_also", "cc"), frozenset()),
        **dict.fromkeys(("created", "changed"), desk.now),
        "creator": desk.viewer.account_id,
        "duplicate_of": None,
    }
    await values.set_place(desk, bug, given)
    await values.set_plain(desk, bug, given)
    await values.set_status(desk, bug, given)
    defaults = {
        "reset_assignee": not given.get("assignee", "").strip(),
        "reset_qa_contact": "qa_contact" not in given,
    }
    await values.set_people(desk, bug, {**given, **defaults})

    draft = await desk.draft(await editing.BUGS.add(desk.conn, **editing.columns_of(bug)))
    draft.after["cc"] = bug["cc"]
    await desk.comment(
        draft,
        comment_text(given.get("description", "")),
        is_private=given.get("is_description_private", False),
    )
    await lists.edit(desk, draft, {name: {"add": given[name]} for name in _LISTS if name in given})
    await flags.edit(desk, draft, given.get("flags", ()))
    await desk.save(draft, is_new=True)
    return draft.id


async def update(context: Context, keys: Sequence[str], given: Given) -> list[UpdatedBug]:
    async with at_desk(context, "change a bug", {"ids": keys, **given}) as desk:
        ids = await desk.bug_ids(keys, "ids")
        if len(ids) > 1 and "aliases" in given:
            raise invalid("aliases", "Aliases can be changed on only one bug at a time.")
        return [await _update(desk, await desk.draft(id_), given) for id_ in ids]


async def _update(desk: Desk, draft: Draft, given: Given) -> UpdatedBug:
    bug = draft.after
    await values.set_place(desk, bug, given)
    await values.set_plain(desk, bug, given)
    await values.set_people(desk, bug, given)
    await values.set_status(desk, bug, given, draft.id)
    await lists.edit(desk, draft, given)
    await flags.edit(desk, draft, given.get("flags", ()))
    await _set_privacy(desk, draft, given.get("comment_privacy", ()))

    comment = given.get("comment", {})
    text = comment_text(comment.get("text", ""))
    if (original := bug["duplicate_of"]) not in (None, draft.before["duplicate_of"]):
        text += f"\n\n*** This bug has been marked as a duplicate of bug {original} ***"
        await _tell_original(desk, draft, await desk.draft(original))
    if text:
        await desk.comment(draft, text, is_private=comment.get("is_private", False))
    changes = await desk.save(draft)
    return UpdatedBug(draft.id, sorted(bug["aliases"]), bug["changed"], changes)


async def _tell_original(desk: Desk, duplicate: Draft, original: Draft) -> None:
    await desk.comment(original, f"*** Bug {duplicate.id} has been marked as a duplicate of this bug. ***")
    creator = duplicate.after["creator"]
    if (
        creator
        and creator != original.after["creator"]
        and (account := await db.accounts.with_id(desk.conn, creator.id))
    ):
        viewer = Viewer(account.id, account.login, account.permissions or {})
        [[seen]] = await queries.PRESENCE_BY_ID.rows(desk.conn, viewer, [original.id])
        if not seen.is_restricted:  # or the cc would open the bug to them
            original.after["cc"] |= {creator}
    await desk.save(original)


async def _set_privacy(desk: Desk, draft: Draft, edits: Sequence[Given]) -> None:
    for edit in edits:
        comment = await editing.COMMENTS.get(desk.conn, as_id(edit["id"]))
        if comment and comment.bug_id == draft.id and comment.is_private != edit["is_private"]:
            desk.require_admin_for_privacy()
            await editing.COMMENTS.change(desk.conn, comment.id, is_private=edit["is_private"])
            draft.is_touched = True
