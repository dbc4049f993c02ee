"""What is sent to file and change bugs."""

import strawberry

from resolvers.health import DEFAULT_DAYS
from schema.edits import ListEdit
from schema.fields import optional, plain

_PRIVATE = "Whether it is for admins only, who alone may say so."


@strawberry.input(
    description="A flag to set, change or remove. Give its `id`, or else its type's `typeId` or `name`."
)
class BugFlagInput:
    status: str = plain("`?`, `+` or `-`; or `X` to remove it.")
    id: strawberry.ID | None = optional("The flag to change.")
    type_id: strawberry.ID | None = optional(
        "Its type. The one flag of that type is changed, or a new one set."
    )
    name: str | None = optional("Its type, by name.")
    requestee: str | None = optional("With `?`, the login of whom it asks, who then follows the bug.")
    is_new: bool | None = optional("Set another, even if there is one of the type.")


@strawberry.input(description="A comment.")
class BugCommentInput:
    text: str = plain("What it says.")
    is_private: bool = plain(_PRIVATE, default=False)


@strawberry.input(description="Whether an earlier comment is private.")
class BugCommentPrivacyInput:
    id: strawberry.ID = plain("The comment. One that is on another bug is passed over.")
    is_private: bool = plain(_PRIVATE)


@strawberry.input
class _BugValues:
    status: str | None = optional("A status that the workflow allows next; see `tracker`.")
    resolution: str | None = optional("How it was closed. Only a closed bug has one.")
    priority: str | None = optional("One of the tracker's priorities.")
    severity: str | None = optional("One of the tracker's severities.")
    platform: str | None = optional("One of the tracker's kinds of hardware.")
    op_sys: str | None = optional("One of the tracker's operating systems.")
    target_milestone: str | None = optional("One of the product's milestones.")
    assignee: str | None = optional("The login of who is to fix it.")
    qa_contact: str | None = optional("The login of who is to check the fix; empty for nobody.")
    url: str | None = optional("A page that shows it.")
    whiteboard: str | None = optional("Free notes on its state.")
    crash_signature: str | None = optional("Its signatures, each written as `[@ OOM | small]`.")
    flags: list[BugFlagInput] | None = optional("Flags to set.")


@strawberry.input(
    description="A new bug. What is left out comes from the component's and the tracker's defaults."
)
class BugCreateInput(_BugValues):
    product: str = plain("Its product.")
    component: str = plain("One of the product's components.")
    version: str = plain("The version that it was found in.")
    summary: str = plain("The bug in one line.")
    description: str | None = optional("Comment 0.")
    is_description_private: bool | None = optional(_PRIVATE)
    aliases: list[str] | None = optional("Other names by which it can be found.")
    keywords: list[str] | None = optional("Some of the tracker's keywords.")
    cc: list[str] | None = optional("The logins of who follows it, besides the component's.")
    see_also: list[str] | None = optional("URLs of related reports.")
    groups: list[str] | None = optional("Groups of yours to restrict it to.")
    depends_on: list[strawberry.ID] | None = optional("The bugs to be fixed before it.")
    blocks: list[strawberry.ID] | None = optional("The bugs that wait for it.")


@strawberry.input(description="Changes to a bug. What is left out or null stays as it is.")
class BugUpdateInput(_BugValues):
    product: str | None = optional("Another product, which must have its component, version and milestone.")
    component: str | None = optional("Another component, whose default followers then follow it.")
    version: str | None = optional("The version that it was found in.")
    summary: str | None = optional("The bug in one line.")
    duplicate_of: strawberry.ID | None = optional(
        "The bug that it repeats. This alone resolves it as a duplicate."
    )
    reset_assignee: bool | None = optional("Give it to the component's default assignee.")
    reset_qa_contact: bool | None = optional("Give it the component's default QA contact.")
    is_cc_accessible: bool | None = optional("Whether its followers see it despite its groups.")
    is_creator_accessible: bool | None = optional("Whether its creator sees it despite its groups.")
    aliases: ListEdit | None = optional("Its aliases.")
    keywords: ListEdit | None = optional("Its keywords.")
    cc: ListEdit | None = optional("Its followers' logins.")
    see_also: ListEdit | None = optional("URLs of related reports.")
    groups: ListEdit | None = optional("Its groups. You must be a member of each that changes.")
    depends_on: ListEdit | None = optional("The numbers or aliases of the bugs to be fixed before it.")
    blocks: ListEdit | None = optional("The numbers or aliases of the bugs that wait for it.")
    comment: BugCommentInput | None = optional("A comment to add.")
    comment_privacy: list[BugCommentPrivacyInput] | None = optional("Earlier comments to hide or show.")


@strawberry.input(description="A bug about a signature's crashes.")
class BugFromSignatureInput:
    signature: str = plain("The signature's exact text.")
    product: str = plain("The product whose crashes are counted, and in which the bug is filed.")
    component: str = plain("One of the product's components.")
    days: int = plain("How many UTC days to count, ending today.", default=DEFAULT_DAYS)
    version: str | None = optional("The version to file against; otherwise the one with the most crashes.")
    summary: str | None = optional("A summary in place of `Crash in [@ ...]`.")
    comment: str | None = optional("Text to put before the counts.")
    groups: list[str] | None = optional("Groups of yours to restrict it to.")


@strawberry.input(description="A file to attach.")
class BugAttachmentCreateInput:
    data: str = plain("The file, in Base64.")
    file_name: str = plain("Its name. Folders are dropped.")
    summary: str = plain("What it is, in one line.")
    content_type: str = plain("Its media type.", default="application/octet-stream")
    is_patch: bool = plain("Whether it is a patch, and so `text/plain`.", default=False)
    is_private: bool = plain(_PRIVATE, default=False)
    comment: str | None = optional("Text for the comment that announces it.")
    flags: list[BugFlagInput] | None = optional("Flags to set on it.")


@strawberry.input(description="Changes to an attachment. What is left out or null stays as it is.")
class BugAttachmentUpdateInput:
    file_name: str | None = optional("Its name. Folders are dropped.")
    summary: str | None = optional("What it is, in one line.")
    content_type: str | None = optional("Its media type.")
    is_patch: bool | None = optional("Whether it is a patch, and so `text/plain`.")
    is_private: bool | None = optional(_PRIVATE)
    is_obsolete: bool | None = optional("Whether it has been superseded.")
    comment: str | None = optional("A comment on it.")
    flags: list[BugFlagInput] | None = optional("Flags to set on it.")
