"""The ways to find bugs, comments and attachments."""

from collections.abc import Awaitable, Callable
from enum import Enum
from typing import Annotated, Any, Generic, TypeVar, cast

import strawberry

from resolvers.bugs import lookups, searching
from resolvers.bugs import reading as bugs
from resolvers.paging import DEFAULT_PAGE
from schema.bugs.filters import BugFilter, BugOrder
from schema.bugs.parts import BugAttachment, BugComment
from schema.bugs.types import Bug
from schema.connections import Connection, First, paged
from schema.fields import Info, about, as_filter, computed, link, lookup, plain

Node = TypeVar("Node")


@strawberry.enum(description="What came of looking one thing up.")
class LookupOutcome(Enum):
    FOUND = strawberry.enum_value("found", description="Here it is.")
    UNKNOWN = strawberry.enum_value("unknown", description="There is no such thing.")
    RESTRICTED = strawberry.enum_value("restricted", description="You may not see the bug.")
    PRIVATE = strawberry.enum_value("private", description="The comment or attachment is for admins only.")


@strawberry.type(description="One thing that was asked for, or why it is not given.")
class Lookup(Generic[Node]):
    key: strawberry.ID = plain("What was asked for.")
    outcome: LookupOutcome = plain("What came of it.")
    node: Node | None = plain("The thing, if it was found.")


@strawberry.type(description="A slice of the bugs that match, in a chosen order.")
class BugSearch:
    nodes: list[Bug] = link(lambda _, search: search.nodes(), description="The bugs of this slice.")
    total_count: int = link(
        lambda _, search: search.total_count(), description="How many match. Counted only if asked for."
    )


def _lookups(find: Callable[..., Awaitable[Any]], keys: str, what: str) -> Any:
    description = f"Several {what}, in the order asked for, with the reason for each that is not given."
    return lookup(find, "ids", list[strawberry.ID], keys, description=description)


@strawberry.type
class BugQueries:
    bug: Bug | None = lookup(
        bugs.by_id_or_alias, "id", strawberry.ID, "Its number or an alias.", description="One bug."
    )
    bugs: Connection[Bug] = paged(
        bugs.find, filter=BugFilter, description="The bugs that you may see, by number."
    )

    @computed(
        "The bugs that you may see, in any order. To walk through many, use `bugs`, whose cursors skip none."
    )
    def bug_search(
        self,
        info: Info,
        filter: Annotated[BugFilter | None, about("Keep only the bugs that match.")] = None,
        order_by: Annotated[list[BugOrder] | None, about("The order. Ties go by number.")] = None,
        first: First = DEFAULT_PAGE,
        offset: Annotated[int, about("How many to skip.")] = 0,
    ) -> BugSearch:
        order = [(key.field.value, key.descending) for key in order_by or ()]
        return cast(BugSearch, searching.Search(info.context, as_filter(filter), order, first, offset))

    bug_lookups: list[Lookup[Bug]] = _lookups(lookups.bugs, "Numbers or aliases.", "bugs")
    bug_comment_lookups: list[Lookup[BugComment]] = _lookups(lookups.comments, "Numbers.", "comments")
    bug_attachment_lookups: list[Lookup[BugAttachment]] = _lookups(
        lookups.attachments, "Numbers.", "attachments"
    )
