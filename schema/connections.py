"""Lists that come in pages."""

import asyncio
import inspect
from collections.abc import Callable, Sequence
from typing import Annotated, Any, Generic, TypeVar

import strawberry

from resolvers.context import Context
from resolvers.paging import DEFAULT_PAGE, LARGEST_PAGE, Page, PageRequest
from resolvers.reading import PLACE, Columns, LoadPage
from schema.fields import Bulk, Info, Selected, about, as_filter, columns_of, key_from, plain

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


def _of_page(method: str, description: str, of_rows: Any = None) -> Any:
    async def resolve(root: Page) -> Any:
        return await getattr(root, method)()

    async def resolve_all(context: Context, pages: list[Page]) -> list[Any]:
        if not Page.are_alike(pages):
            return await asyncio.gather(*map(resolve, pages), return_exceptions=True)
        if of_rows is None:
            return await Page.counts_of(pages)
        return list(map(of_rows, pages, await Page.rows_of(pages)))

    return Bulk(None, lambda _: resolve_all).field(resolve, description)


@strawberry.type(description="One page of a list.")
class Connection(Generic[Node]):
    nodes: list[Node] = _of_page("nodes", "The items of this page.", Page.nodes_in)
    edges: list[Edge[Node]] = _of_page(
        "edges", "The items of this page, each with its cursor.", Page.edges_in
    )
    page_info: PageInfo = _of_page("info", "Where this page lies in the list.", Page.info_in)
    total_count: int = _of_page(
        "total_count", "How many items match on all pages. Counted only if asked for."
    )


def _narrowing(selection: Sequence[Selected]) -> tuple[Columns, bool]:
    """What `Page.narrow` may be promised, given a connection's selection."""
    readers = [field for field in selection if field.name not in ("totalCount", "__typename")]
    if any(field.name not in ("nodes", "edges", "pageInfo") for field in readers):
        return None, False
    nodes = [field for field in readers if field.name == "nodes"]
    in_edges = [part for field in readers for part in field.children if field.name == "edges"]
    holders = nodes + [part for part in in_edges if part.name == "node"]
    columns = columns_of(field for holder in holders for field in holder.children)
    if columns is not None and len(nodes) < len(readers):
        columns |= {PLACE}
    return columns, len(readers) == 1


def paged(load: LoadPage, *columns: str, filter: Any = None, description: str) -> Any:
    """A field that gives a `Connection`, and takes `first`, `after` and a filter of the given type."""
    key_of = key_from(columns)

    def unfiltered(root: Any, info: Info, first: First = DEFAULT_PAGE, after: After = None) -> Any:
        return load(info.context, key_of(root), PageRequest((), first, after))

    def filtered(
        root: Any, info: Info, filter: Any = None, first: First = DEFAULT_PAGE, after: After = None
    ) -> Any:
        return load(info.context, key_of(root), PageRequest(as_filter(filter), first, after))

    def plan(selection: Sequence[Selected]) -> Callable[..., Any]:
        narrowing = _narrowing(selection)

        def resolve_all(
            context: Context,
            parents: list[Any],
            filter: Any = None,
            first: int | None = DEFAULT_PAGE,
            after: str | None = None,
        ) -> Any:
            request = PageRequest(as_filter(filter), first, after)
            pages: list[Any] = []
            for parent in parents:
                try:
                    pages.append(page := load(context, key_of(parent), request))
                except Exception as error:
                    pages.append(error)
                else:
                    if isinstance(page, Page):
                        page.narrow(*narrowing)
            return pages

        return resolve_all

    bulk = Bulk.keyed_by(columns, None if inspect.iscoroutinefunction(load) else plan)
    if filter is None:
        return bulk.field(unfiltered, description)
    filtered.__annotations__["filter"] = Annotated[filter | None, about("Keep only the items that match.")]
    return bulk.field(filtered, description)
