"""Bugs, their comments and components."""

from datetime import datetime

import strawberry

from resolvers import crashes, products
from resolvers.accounts import reading as accounts
from resolvers.bugs import reading as bugs
from schema import links
from schema.conditions import ALL_MUST_HOLD, TextMatch, TimeRange
from schema.connections import Connection, paged
from schema.fields import link, lookup, optional, plain


@strawberry.type(description="A comment on a bug.")
class BugComment:
    id: strawberry.ID = plain("The comment's number among all comments.")
    number: int = plain("Its place on the bug. Comment 0 is the bug's description.")
    text: str = plain("What it says.")
    is_private: bool = plain("Whether it is for admins only.")
    tags: list[str] = plain("Its tags.")
    created: datetime = plain("When it was written.")
    author: links.User | None = link(
        accounts.by_id, "author_id", description="Who wrote it, if that is known."
    )
    bug: links.Bug = link(bugs.by_id, "bug_id", description="The bug that it is on.")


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
    comments: Connection[BugComment] = paged(bugs.comments, "id", description="Its comments, oldest first.")


@strawberry.input(description=f"Which bugs. {ALL_MUST_HOLD}")
class BugFilter:
    ids: list[strawberry.ID] | None = optional("Bugs' numbers.")
    products: list[str] | None = optional("Products' names, in any letter case.")
    components: list[str] | None = optional("Components' names, in any letter case.")
    statuses: list[str] | None = optional("Statuses, in any letter case.")
    resolutions: list[str] | None = optional("Resolutions, in any letter case.")
    priorities: list[str] | None = optional("Priorities, in any letter case.")
    severities: list[str] | None = optional("Severities, in any letter case.")
    keywords: list[str] | None = optional("Has one of these keywords.")
    is_open: bool | None = optional("Is open, or is closed.")
    summary: TextMatch | None = optional("The summary.")
    created: TimeRange | None = optional("When it was filed.")
    changed: TimeRange | None = optional("When it last changed.")


@strawberry.type(description="A part of a product in the bug tracker.")
class Component:
    id: strawberry.ID = plain("The component's number.")
    name: str = plain("Its name.")
    description: str = plain("What belongs in it; may be empty.")
    product: links.Product = link(products.by_id, "product_id", description="Its product.")
    bugs: Connection[Bug] = paged(
        bugs.of_component, "id", filter=BugFilter, description="Its bugs, by number."
    )


@strawberry.type
class BugQueries:
    bug: Bug | None = lookup(
        bugs.by_id_or_alias, "id", strawberry.ID, "Its number or an alias.", description="One bug."
    )
    bugs: Connection[Bug] = paged(
        bugs.find, filter=BugFilter, description="The bugs that you may see, by number."
    )
