"""What the tracker adds to products and versions."""

import strawberry

from resolvers.bugs import reading as bugs
from schema import links
from schema.connections import Connection, paged
from schema.fields import link, plain


@strawberry.type
class TrackedProduct:
    in_tracker: bool = plain("Whether the bug tracker has it.")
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
