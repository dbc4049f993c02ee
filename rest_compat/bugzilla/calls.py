"""One call: its parameters, and the operations that it runs."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Literal, TypeAlias

from starlette.requests import Request

from rest_compat.bugzilla.faults import Codes, not_given
from rest_compat.bugzilla.parameters import Parameters, is_number
from rest_compat.bugzilla.shapes import Shape, View, Wishes
from rest_compat.graph import Credentials, Graph, Json

_view = lru_cache(maxsize=64)(View)


@dataclass
class Call:
    graph: Graph
    request: Request
    parameters: Parameters
    path: dict[str, str]
    credentials: Credentials | None

    def view(self, shape: Shape, without: frozenset[str] = frozenset()) -> View:
        include, exclude = (
            frozenset(self.parameters.split(f"{way}_fields")) for way in ("include", "exclude")
        )
        return _view(shape, Wishes(include, exclude | without))

    async def read(self, operation: str, view: View | None = None, /, **variables: Any) -> Any:
        return await self._graph_for(operation, view).one(self.request, f"Bugzilla{operation}", **variables)

    async def nodes(self, operation: str, view: View | None = None, /, **variables: Any) -> list[Json]:
        return await self._graph_for(operation, view).nodes(self.request, f"Bugzilla{operation}", **variables)

    async def write(self, operation: str, /, **variables: Any) -> Json:
        return await self.graph.mutate(self.request, f"Bugzilla{operation}", **variables)

    async def caller(self) -> Json:
        """The `viewer` and `viewerIsAdmin`. Wrong credentials fail here, as in any operation."""
        return await self.graph.query(self.request, "BugzillaCaller")

    async def bugs(self, operation: str, view: View | None = None, /, **variables: Any) -> list[Json]:
        """The bugs that the call names. All must be there."""
        found = await self.read(operation, view, ids=self.keys("ids"), **variables)
        for lookup in found:
            if lookup["node"] is None:
                raise not_given(lookup["key"], lookup["outcome"])
        return list({lookup["node"]["number"]: lookup["node"] for lookup in found}.values())

    def keys(self, name: str) -> list[str]:
        """The path's key and those of a parameter, which on a write replace it."""
        given = self.parameters.split(name)
        if "key" not in self.path or (given and self.request.method in ("POST", "PUT")):
            return given
        return list(dict.fromkeys([self.path["key"], *given]))

    def ids_and_names(self) -> tuple[list[str], list[str]]:
        """Like `keys`, for what has both a number and a name."""
        ids, names = (
            self.parameters.numbers("ids"),
            [name for name in self.parameters.texts("names") or () if name],
        )
        if (key := self.path.get("key")) and not ((ids or names) and self.request.method == "PUT"):
            (ids if is_number(key) else names).insert(0, key)
        return ids, names

    def _graph_for(self, operation: str, view: View | None) -> Graph:
        return self.graph.narrowed(f"Bugzilla{operation}", frozenset(view.omitted() if view else ()))


@dataclass(frozen=True)
class Method:
    answer: Callable[[Call], Awaitable[Any]]
    codes: Codes = field(default_factory=dict)
    status: int = 200
    needs: Literal["account", "admin"] | None = None  # GraphQL enforces it; this only puts its fault first


Urls: TypeAlias = dict[str, dict[str, Method]]
