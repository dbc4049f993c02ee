"""A bug's comments, attachments, flags and history."""

from datetime import datetime
from typing import Any

import strawberry

from resolvers.accounts import reading as accounts
from resolvers.bugs import reading as bugs
from resolvers.inputs import Change
from schema import links
from schema.edits import FieldChange
from schema.fields import computed, link, plain


@strawberry.type(description="A question or an answer on a bug or an attachment, such as `needinfo?`.")
class BugFlag:
    id: strawberry.ID = plain("The flag's number.")
    name: str = plain("Its type's name.")
    type_id: strawberry.ID | None = plain("Its type's number.")
    status: str = plain("`?` asks, `+` grants and `-` denies.")
    created: datetime = plain("When it was first set.")
    changed: datetime = plain("When it last changed.")
    setter: links.User | None = link(accounts.by_id, "setter_id", description="Who last set it.")
    requestee: links.User | None = link(accounts.by_id, "requestee_id", description="Whom it asks.")


@strawberry.type(description="A file on a bug.")
class BugAttachment:
    id: strawberry.ID = plain("The attachment's number.")
    bug_id: strawberry.ID = plain("Its bug's number.")
    file_name: str = plain("The file's name.")
    summary: str = plain("What it is, in one line.")
    content_type: str = plain("Its media type, as its sender gave it.")
    size: int = plain("Its size in bytes.")
    is_patch: bool = plain("Whether it is a patch.")
    is_obsolete: bool = plain("Whether it has been superseded.")
    is_private: bool = plain("Whether it is for admins only.")
    created: datetime = plain("When it was attached.")
    changed: datetime = plain("When what is said of it last changed.")
    data: str = link(bugs.attachment_data, "id", description="The file, in Base64.")
    creator: links.User = link(accounts.by_id, "creator_id", description="Who attached it.")
    flags: list[BugFlag] = link(bugs.flags_of_attachment, "id", description="Its flags, oldest first.")
    bug: links.Bug = link(bugs.by_id, "bug_id", description="The bug that it is on.")


@strawberry.type(description="A comment on a bug.")
class BugComment:
    id: strawberry.ID = plain("The comment's number among all comments.")
    bug_id: strawberry.ID = plain("Its bug's number.")
    number: int = plain("Its place on the bug. Comment 0 is the bug's description.")
    text: str = plain("What it says.")
    is_private: bool = plain("Whether it is for admins only.")
    tags: list[str] = plain("Its tags.")
    created: datetime = plain("When it was written.")
    attachment_id: strawberry.ID | None = plain("The number of the attachment that it is about.")
    attachment: BugAttachment | None = link(
        bugs.attachment_by_id, "attachment_id", description="That attachment, if the tracker has it."
    )
    author: links.User | None = link(
        accounts.by_id, "author_id", description="Who wrote it, if that is known."
    )
    bug: links.Bug = link(bugs.by_id, "bug_id", description="The bug that it is on.")


@strawberry.type(description="One update of a bug. Filing, commenting and attaching are none.")
class BugEdit:
    created: datetime = plain("When it was made.")
    author: links.User | None = link(
        accounts.by_id, "author_id", description="Who made it, if that is known."
    )

    @computed("What it changed. The signed-out see logins only up to their `@`.")
    @staticmethod
    def changes(root: Any) -> list[FieldChange]:
        changes: list[Any] = [Change(*change) for change in root.changes]
        return changes
