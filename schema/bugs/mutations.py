"""Filing and changing bugs. Any account may change any bug that it can see."""

import asyncio
from datetime import datetime
from typing import Annotated

import strawberry

from resolvers.bugs import attachments, comments, from_crashes, writing
from resolvers.bugs import reading as bugs
from schema.bugs.inputs import (
    BugAttachmentCreateInput,
    BugAttachmentUpdateInput,
    BugCommentInput,
    BugCreateInput,
    BugFromSignatureInput,
    BugUpdateInput,
)
from schema.bugs.parts import BugAttachment, BugComment
from schema.bugs.types import Bug
from schema.edits import ListEdit, Outcome, Update, as_given, attempted, created, results
from schema.fields import Info, about, computed, link, plain

Bugs = Annotated[list[strawberry.ID], about("The bugs' numbers or aliases.")]


@strawberry.type(description="What came of filing a bug.")
class BugPayload(Outcome):
    bug: Bug | None = created(bugs.by_id, "The new bug.")


@strawberry.type(description="What an update did to one bug.")
class BugUpdate(Update):
    aliases: list[str] = plain("Its aliases now.")
    changed: datetime = plain("When it last changed.")
    bug: Bug | None = link(
        bugs.by_id, "id", description="The bug; null if the update has hidden it from you."
    )


@strawberry.type(description="What came of updating bugs.")
class BugUpdatePayload(Outcome):
    updates: list[BugUpdate] = results("One for each bug, in the order given.")


@strawberry.type(description="What came of adding or tagging a comment.")
class BugCommentPayload(Outcome):
    comment: BugComment | None = created(bugs.comment_by_id, "The comment.")


@strawberry.type(description="What came of attaching a file.")
class BugAttachmentPayload(Outcome):
    @computed("One for each bug, in the order given. Empty if refused.")
    async def attachments(self, info: Info) -> list[BugAttachment]:
        return await asyncio.gather(*(bugs.attachment_by_id(info.context, id_) for id_ in self.result or ()))


@strawberry.type(description="What an update did to one attachment.")
class BugAttachmentUpdate(Update):
    changed: datetime = plain("When it last changed.")
    attachment: BugAttachment | None = link(bugs.attachment_by_id, "id", description="The attachment.")


@strawberry.type(description="What came of updating attachments.")
class BugAttachmentUpdatePayload(Outcome):
    updates: list[BugAttachmentUpdate] = results("One for each attachment, in the order given.")


@strawberry.type
class BugMutations:
    @computed("File a bug.")
    async def bug_create(self, info: Info, input: Annotated[BugCreateInput, about("The bug.")]) -> BugPayload:
        return await attempted(BugPayload, writing.create(info.context, as_given(input)))

    @computed(
        "File a bug linked to a signature, with its crashes counted by version and system, and nothing personal."
    )
    async def bug_create_from_signature(
        self, info: Info, input: Annotated[BugFromSignatureInput, about("The signature, and where to file.")]
    ) -> BugPayload:
        return await attempted(BugPayload, from_crashes.create(info.context, as_given(input)))

    @computed("Make the same changes to some bugs: to all of them, or to none.")
    async def bug_update(
        self, info: Info, ids: Bugs, input: Annotated[BugUpdateInput, about("The changes.")]
    ) -> BugUpdatePayload:
        return await attempted(BugUpdatePayload, writing.update(info.context, ids, as_given(input)))

    @computed("Comment on a bug.")
    async def bug_comment_create(
        self,
        info: Info,
        bug: Annotated[strawberry.ID, about("The bug's number or alias.")],
        input: Annotated[BugCommentInput, about("The comment.")],
    ) -> BugCommentPayload:
        return await attempted(BugCommentPayload, comments.create(info.context, bug, as_given(input)))

    @computed("Change a comment's tags.")
    async def bug_comment_tag(
        self,
        info: Info,
        id: Annotated[strawberry.ID, about("The comment.")],
        tags: Annotated[ListEdit, about("Each has 3 to 24 letters, digits or `_ . -`.")],
    ) -> BugCommentPayload:
        return await attempted(BugCommentPayload, comments.tag(info.context, id, as_given(tags)))

    @computed("Attach a file to some bugs, with a comment that announces it.")
    async def bug_attachment_create(
        self, info: Info, bugs: Bugs, input: Annotated[BugAttachmentCreateInput, about("The file.")]
    ) -> BugAttachmentPayload:
        return await attempted(BugAttachmentPayload, attachments.create(info.context, bugs, as_given(input)))

    @computed("Change what is said of some attachments. Their data never changes.")
    async def bug_attachment_update(
        self,
        info: Info,
        ids: Annotated[list[strawberry.ID], about("The attachments.")],
        input: Annotated[BugAttachmentUpdateInput, about("The changes.")],
    ) -> BugAttachmentUpdatePayload:
        return await attempted(
            BugAttachmentUpdatePayload, attachments.update(info.context, ids, as_given(input))
        )
