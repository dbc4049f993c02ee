"""Lists that come in pages."""

from typing import Annotated, Any, Generic, TypeVar

import strawberry

from resolvers.paging import DEFAULT_PAGE, LARGEST_PAGE, Page, PageRequest
from resolvers.reading import LoadPage
from schema.fields import Info, about, as_filter, key_from, plain

Node = TypeVar("Node")
First = Annotated[int | None, about(f"How many to give, at most {LARGEST_PAGE:,}.")]
After = Annotated[str | None, about("Start after this cursor, usually the last page's `endCursor`.")]


@strawberry.type(description="Where a page lies in its list.")
class PageInfo:
    has_next_page: bool = plain("Whether more follow this page.")
    has_previous_page: bool = plain("Whether the page was asked for with `after`.")
    start_cursor: str | None = plain("The first item's cursor; null on an empty page.")
    end_cursor: str | None = plain("The last item's cursor. Pass it as `after` for the next page.")


@strawberry.type(description="An item with its place in a list.")
class Edge(Generic[Node]):
    cursor: str = plain("The item's place. It stays valid while items come and go.")
    node: Node = plain("The item.")


def _of_page(method: Any, description: str) -> Any:
    async def resolve(root: Page) -> Any:
        return await method(root)

    return strawberry.field(resolver=resolve, description=description)


@strawberry.type(description="One page of a list.")
class Connection(Generic[Node]):
    nodes: list[Node] = _of_page(Page.nodes, "The items of this page.")
    edges: list[Edge[Node]] = _of_page(Page.edges, "The items of this page, each with its cursor.")
    page_info: PageInfo = _of_page(Page.info, "Where this page lies in the list.")
    total_count: int = _of_page(
        Page.total_count, "How many items match on all pages. Counted only if asked for."
    )


def paged(load: LoadPage, *columns: str, filter: Any = None, description: str) -> Any:
    """A field that gives a `Connection`, and takes `first`, `after` and a filter of the given type."""
    key_of = key_from(columns)

    def unfiltered(root: Any, info: Info, first: First = DEFAULT_PAGE, after: After = None) -> Any:
        return load(info.context, key_of(root), PageRequest((), first, after))

    def filtered(
        root: Any, info: Info, filter: Any = None, first: First = DEFAULT_PAGE, after: After = None
    ) -> Any:
        return load(info.context, key_of(root), PageRequest(as_filter(filter), first, after))

    if filter is None:
        return strawberry.field(resolver=unfiltered, description=description)
    filtered.__annotations__["filter"] = Annotated[filter | None, about("Keep only the items that match.")]
    return strawberry.field(resolver=filtered, description=description)
