"""How the tracker is set up."""

from typing import Any

import strawberry

from resolvers import products
from resolvers.accounts import reading as accounts
from resolvers.bugs import fields
from resolvers.bugs import reading as bugs
from schema import links
from schema.bugs.filters import BugFilter
from schema.connections import Connection, paged
from schema.fields import Info, computed, link, plain


@strawberry.type(description="A part of a product in the bug tracker.")
class Component:
    id: strawberry.ID = plain("The component's number.")
    name: str = plain("Its name.")
    description: str = plain("What belongs in it; may be empty.")
    product: links.Product = link(products.by_id, "product_id", description="Its product.")
    default_assignee: links.User | None = link(
        accounts.by_id, "default_assignee_id", description="Who gets its new bugs."
    )
    default_qa_contact: links.User | None = link(
        accounts.by_id, "default_qa_contact_id", description="The QA contact of its new bugs."
    )
    default_cc: list[links.User] = link(
        bugs.default_cc, "id", description="Who follows each bug that enters it."
    )
    bugs: Connection[links.Bug] = paged(
        bugs.of_component, "id", filter=BugFilter, description="Its bugs, by number."
    )


@strawberry.type(description="A point by which a product's bugs are to be fixed.")
class Milestone:
    id: strawberry.ID = plain("The milestone's number.")
    name: str = plain("Its name.")


@strawberry.type(description="A kind of flag. It can be set any number of times, in any component.")
class FlagType:
    id: strawberry.ID = plain("The type's number.")
    name: str = plain("Its name.")
    is_for_attachments: bool = plain("Whether it goes on attachments, and not on bugs.")


@strawberry.type(description="A step of the workflow.")
class BugStatus:
    name: str = plain("Such as `NEW`.")
    is_open: bool = plain("Whether a bug with it is open.")
    is_initial: bool = plain("Whether a bug can be filed with it.")
    next: list[str] = plain("The statuses that a bug can go to from it.")


def _listed(field: str, description: str) -> Any:
    return link(
        lambda context, _: bugs.listed_values(context, field), description=f"{description}, in order."
    )


@strawberry.type(description="The tracker's vocabulary and limits. An import adds the values that it meets.")
class Tracker:
    is_private: bool = plain("Whether reading needs signing in.")
    largest_attachment: int = plain(
        "The most bytes that an attachment may have.", default=fields.LARGEST_ATTACHMENT
    )
    default_priority: str = plain("A new bug's priority.", default=fields.DEFAULTS["priority"])
    default_severity: str = plain("A new bug's severity.", default=fields.DEFAULTS["severity"])
    default_platform: str = plain("A new bug's hardware.", default=fields.DEFAULTS["platform"])
    default_op_sys: str = plain("A new bug's operating system.", default=fields.DEFAULTS["op_sys"])
    statuses: list[BugStatus] = link(bugs.statuses, description="The workflow, in order.")
    resolutions: list[str] = _listed("resolution", "The resolutions")
    priorities: list[str] = _listed("priority", "The priorities")
    severities: list[str] = _listed("severity", "The severities")
    platforms: list[str] = _listed("platform", "The kinds of hardware")
    op_systems: list[str] = _listed("op_sys", "The operating systems")
    keywords: list[str] = _listed("keyword", "The keywords")
    flag_types: list[FlagType] = link(bugs.active_flag_types, description="The flags that can be set.")


@strawberry.type
class TrackerQueries:
    @computed("How the bug tracker is set up.")
    def tracker(self, info: Info) -> Tracker:
        return Tracker(is_private=info.context.policy.private)
