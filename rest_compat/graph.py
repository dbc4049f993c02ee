"""The REST layer's only way to the data: named GraphQL operations, run as the caller."""

from collections.abc import Awaitable, Callable, Iterable, Mapping
from functools import lru_cache
from importlib import resources
from types import ModuleType
from typing import Any, Literal, NamedTuple, TypeAlias

from graphql import REMOVE, FieldNode, Visitor, parse, print_ast, separate_operations, visit
from starlette.requests import Request

Json: TypeAlias = dict[str, Any]
# Pairs of a fragment's name and the response key of one of its own fields.
Omitted: TypeAlias = frozenset[tuple[str, str]]


class Operation(NamedTuple):
    name: str
    source: str


Run: TypeAlias = Callable[[Request, Operation, Mapping[str, Any]], Awaitable[Json]]


class Error(NamedTuple):
    code: str
    message: str
    field: str | None = None
    retry_after: int | None = None
    reason: str | None = None


class Credentials(NamedTuple):
    kind: Literal["key", "password", "token"]
    secret: str
    login: str = ""


class Failed(Exception):
    """A request that cannot be answered. Each API has its own way to say so."""

    def __init__(self, *errors: Error) -> None:
        super().__init__(" ".join(dict.fromkeys(error.message for error in errors)))
        self.errors = errors
        self.code = errors[0].code


def use_authorization(request: Request, authorization: str | Credentials) -> None:
    """Run the request's operations as if this were its `Authorization` header."""
    request.scope["state"]["authorization"] = authorization


def operations_in(package: ModuleType) -> list[Operation]:
    """The operations in a package's `.graphql` files, which share their fragments."""
    files = sorted((f for f in resources.files(package).iterdir() if f.name.endswith(".graphql")), key=str)
    document = parse("\n".join(file.read_text("utf-8") for file in files))
    return [Operation(name, print_ast(alone)) for name, alone in separate_operations(document).items()]


class Graph:
    def __init__(self, run: Run, operations: Iterable[Operation]) -> None:
        self._run = run
        self._operations = {operation.name: operation for operation in operations}

    def narrowed(self, operation: str, omitted: Omitted) -> "Graph":
        """A graph of one operation, which does not fetch the omitted fields."""
        return Graph(self._run, [_without(self._operations[operation], omitted)]) if omitted else self

    async def query(self, request: Request, operation: str, /, **variables: Any) -> Json:
        reply = await self._run(request, self._operations[operation], variables)
        if "errors" in reply:
            raise Failed(*(_error(each["message"], each["extensions"]) for each in reply["errors"]))
        data: Json = reply["data"]
        return data

    async def nodes(self, request: Request, operation: str, /, **variables: Any) -> list[Json]:
        """The nodes of all pages of the operation's one connection, which takes `$after`."""
        nodes: list[Json] = []
        after = None
        while True:
            page = await self.one(request, operation, after=after, **variables)
            nodes += page["nodes"]
            if not page["pageInfo"]["hasNextPage"]:
                return nodes
            after = page["pageInfo"]["endCursor"]

    async def one(self, request: Request, operation: str, /, **variables: Any) -> Any:
        """The value of the operation's one root field."""
        return (await self.query(request, operation, **variables)).popitem()[1]

    async def mutate(self, request: Request, operation: str, /, **variables: Any) -> Json:
        """The payload of the operation's one mutation."""
        payload: Json = await self.one(request, operation, **variables)
        if payload["errors"]:
            raise Failed(*(_error(each["message"], each) for each in payload["errors"]))
        return payload


def _error(message: str, details: Json) -> Error:
    return Error(
        details["code"], message, details.get("field"), details.get("retryAfter"), details.get("reason")
    )


@lru_cache(maxsize=256)
def _without(operation: Operation, omitted: Omitted) -> Operation:
    class Omitting(Visitor):
        def enter_field(self, node: FieldNode, _key: Any, _parent: Any, _path: Any, ancestors: Any) -> Any:
            owner = ancestors[-2]
            is_omitted = owner.kind == "fragment_definition" and (
                (owner.name.value, (node.alias or node.name).value) in omitted
            )
            return REMOVE if is_omitted else None

    # Separating drops the fragments that only omitted fields used.
    [alone] = separate_operations(visit(parse(operation.source), Omitting())).values()
    return Operation(operation.name, print_ast(alone))
