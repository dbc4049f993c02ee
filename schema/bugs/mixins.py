"""What the tracker adds to products and versions."""

import strawberry

from resolvers.bugs import reading as bugs
from schema import links
from schema.connections import Connection, paged
from schema.fields import link, plain


@strawberry.type
class TrackedProduct:
    in_tracker: bool = plain("Whether the bug tracker has it.")
    takes_bugs: bool = plain(
        "Whether bugs can be filed in it, once it is in the tracker and has a component."
    )
    has_unconfirmed: bool = plain("Whether its bugs can be `UNCONFIRMED`.")
    default_milestone: str = plain("The milestone that its new bugs get.")
    milestones: list[links.Milestone] = link(
        bugs.milestones_of_product, "id", description="Its milestones, by name."
    )
    tracker_versions: list[links.Version] = link(
        bugs.versions_of_product, "id", description="Its versions in the bug tracker, lowest first."
    )
    components: list[links.Component] = link(
        bugs.components_of_product, "id", description="Its parts in the bug tracker, by name."
    )
    bugs: Connection[links.Bug] = paged(
        bugs.of_product, "id", filter=links.BugFilter, description="Its bugs, by number."
    )


@strawberry.type
class TrackedVersion:
    bugs: Connection[links.Bug] = paged(
        bugs.of_version, "id", filter=links.BugFilter, description="Bugs filed against it, by number."
    )
