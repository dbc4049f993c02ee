"""Bugs."""

from datetime import datetime

import strawberry

from resolvers import crashes, products
from resolvers.accounts import reading as accounts
from resolvers.bugs import reading as bugs
from schema import links
from schema.bugs.filters import BugEventFilter
from schema.bugs.parts import BugAttachment, BugComment, BugEdit, BugFlag
from schema.connections import Connection, paged
from schema.fields import link, plain


@strawberry.type(
    description="A defect or a piece of work. A restricted bug is absent for those who may not see it."
)
class Bug:
    id: strawberry.ID = plain("The bug's number.")
    aliases: list[str] = plain("Other names by which it can be found.")
    summary: str = plain("The bug in one line.")
    status: str = plain("Such as `NEW` or `RESOLVED`. Text, because an import may bring statuses of its own.")
    resolution: str | None = plain("How it was closed, such as `FIXED`; null while it is open.")
    is_open: bool = plain("Whether its status is an open one.")
    is_confirmed: bool = plain("Whether someone has confirmed it.")
    priority: str = plain("`P1` to `P5`, or `--` for none.")
    severity: str = plain("How much it hurts, such as `critical` or `S2`.")
    platform: str = plain("The hardware on which it shows.")
    op_sys: str = plain("The operating system on which it shows.")
    product_name: str = plain("Its product's name.")
    component_name: str = plain("Its component's name.")
    version_name: str = plain("The name of the version that it was found in.")
    target_milestone: str = plain("When it is to be fixed; `---` for no plan.")
    keywords: list[str] = plain("Its keywords.")
    whiteboard: str = plain("Free notes on its state.")
    url: str = plain("A page that shows it; may be empty.")
    see_also: list[str] = plain("URLs of related reports.")
    crash_signature: str = plain("The text that `signatures` is read from, such as `[@ OOM | small]`.")
    is_cc_accessible: bool = plain("Whether its followers see it despite its groups.")
    is_creator_accessible: bool = plain("Whether its creator sees it despite its groups.")
    duplicate_of_id: strawberry.ID | None = plain(
        "The number of the bug that it repeats, which you may not be able to see."
    )
    created: datetime = plain("When it was filed.")
    changed: datetime = plain("When it last changed.")
    product: links.Product = link(products.by_id, "product_id", description="Its product.")
    component: links.Component = link(bugs.component_by_id, "component_id", description="Its component.")
    version: links.Version = link(
        products.version_by_id, "version_id", description="The version that it was found in."
    )
    creator: links.User | None = link(
        accounts.by_id, "creator_id", description="Who filed it, if that is known."
    )
    assignee: links.User | None = link(accounts.by_id, "assignee_id", description="Who is to fix it.")
    qa_contact: links.User | None = link(
        accounts.by_id, "qa_contact_id", description="Who is to check the fix."
    )
    cc: list[links.User] = link(bugs.cc, "id", description="Who follows it.")
    signatures: list[links.Signature] = link(
        crashes.signatures_of_bug, "id", description="The crash signatures that it is about."
    )
    duplicate_of: links.Bug | None = link(
        bugs.by_id, "duplicate_of_id", description="The bug that it repeats."
    )
    duplicates: list[links.Bug] = link(bugs.duplicates, "id", description="The bugs that repeat it.")
    depends_on: list[links.Bug] = link(bugs.blockers, "id", description="The bugs to be fixed before it.")
    blocks: list[links.Bug] = link(bugs.blocked, "id", description="The bugs that wait for it.")
    depends_on_ids: list[strawberry.ID] = link(
        bugs.blocker_ids,
        "id",
        description="The numbers of `dependsOn`, and of those that are restricted or not in the tracker.",
    )
    blocks_ids: list[strawberry.ID] = link(
        bugs.blocked_ids,
        "id",
        description="The numbers of `blocks`, and of those that are restricted or not in the tracker.",
    )
    groups: list[str] = link(
        bugs.group_names, "id", description="The groups that it is restricted to; empty if it is public."
    )
    flags: list[BugFlag] = link(bugs.flags, "id", description="Its flags, oldest first.")
    comments: Connection[BugComment] = paged(
        bugs.comments, "id", filter=BugEventFilter, description="Its comments, oldest first."
    )
    attachments: Connection[BugAttachment] = paged(
        bugs.attachments, "id", description="Its files, oldest first."
    )
    history: Connection[BugEdit] = paged(
        bugs.edits, "id", filter=BugEventFilter, description="Its updates, oldest first."
    )
