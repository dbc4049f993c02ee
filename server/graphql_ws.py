"""`/graphql` over a WebSocket, in the `graphql-transport-ws` protocol."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from contextlib import suppress
from inspect import isawaitable
from typing import Any

import orjson
from graphql import (
    DocumentNode,
    ExecutionResult,
    FragmentDefinitionNode,
    GraphQLError,
    OperationDefinitionNode,
    OperationType,
    get_operation_ast,
    get_variable_values,
    subscribe,
)
from starlette.requests import HTTPConnection
from starlette.websockets import WebSocket, WebSocketDisconnect

from db.errors import DatabaseUnavailable
from resolvers.context import Context
from resolvers.errors import Code, Refused
from resolvers.values import DEEPEST_NESTING, is_too_deep
from server import errors, executor
from server.credentials import context_of
from server.errors import Json
from server.executor import limits

PROTOCOL = "graphql-transport-ws"
MOST_OPERATIONS = 50
_GREETING_SECONDS = 10
_RECHECK_SECONDS = 2
_SEND_SECONDS = 10


class Closing(Exception):
    def __init__(self, code: int, reason: str) -> None:
        self.code, self.reason = code, reason


async def serve(socket: WebSocket, origins: Sequence[str]) -> None:
    origin = socket.headers.get("origin")
    # Browsers let any site open a socket, with the Basic credentials that they remember.
    is_ours = origin is None or origin.partition("://")[2] == socket.headers.get("host")
    if PROTOCOL not in socket.scope["subprotocols"] or not (is_ours or origin in origins or "*" in origins):
        return await socket.close(4406)
    await socket.accept(PROTOCOL)
    try:
        await _Session(socket, socket.headers.get("authorization", "") if is_ours else "").run()
    except* Closing as closings:
        closing: Any = closings.exceptions[0]
        with suppress(TimeoutError, RuntimeError, WebSocketDisconnect):
            await asyncio.wait_for(
                socket.close(closing.code, closing.reason.encode()[:120].decode(errors="ignore")), 1
            )
    except* WebSocketDisconnect:
        pass


class _Session:
    _context: Context

    def __init__(self, socket: WebSocket, authorization: str) -> None:
        self._socket, self._authorization = socket, authorization
        self._operations: dict[str, asyncio.Task[None]] = {}

    async def run(self) -> None:
        await self._greet()
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._keep_checking())
            while True:
                match await self._receive():
                    case {"type": "subscribe", "id": str(id_), "payload": {"query": str()} as payload}:
                        if id_ in self._operations:
                            raise Closing(4409, f"Subscriber for {id_} already exists")
                        if len(self._operations) >= MOST_OPERATIONS:
                            raise Closing(
                                4429, f"At most {MOST_OPERATIONS} operations may run on one socket."
                            )
                        self._operations[id_] = tasks.create_task(self._operate(id_, payload))
                    case {"type": "complete", "id": str(id_)}:
                        if task := self._operations.pop(id_, None):
                            task.cancel()
                    case {"type": "connection_init"}:
                        raise Closing(4429, "Too many initialisation requests")
                    case _:
                        raise Closing(4400, "This is no message of graphql-transport-ws.")

    async def _greet(self) -> None:
        try:
            greeting = await asyncio.wait_for(self._receive(), _GREETING_SECONDS)
        except TimeoutError:
            raise Closing(4408, "Connection initialisation timeout") from None
        if greeting.get("type") != "connection_init":
            raise Closing(4401, "Unauthorized")
        payload = greeting.get("payload")
        for name, value in payload.items() if isinstance(payload, dict) else ():
            if name.lower() == "authorization":
                self._authorization = str(value)
        try:
            self._context = await self._signed_in()
        except DatabaseUnavailable:
            raise Closing(1013, "The database cannot be reached.") from None
        await self._send({"type": "connection_ack"})

    async def _signed_in(self) -> Context:
        state = {"context": self._socket.state.context, "authorization": self._authorization}
        try:
            return await context_of(HTTPConnection({**self._socket.scope, "state": state}))
        except Refused as refusal:
            raise Closing(4403, str(refusal)) from None

    async def _check(self) -> None:
        """End the session if its credentials no longer give what they gave. While that is unknown, wait."""
        while self._authorization:
            with suppress(DatabaseUnavailable):
                if (await self._signed_in()).viewer != self._context.viewer:
                    raise Closing(4403, "Your permissions have changed. Connect again.")
                return
            await asyncio.sleep(_RECHECK_SECONDS)

    async def _keep_checking(self) -> None:
        while True:
            await asyncio.sleep(_RECHECK_SECONDS)
            await self._check()

    async def _operate(self, id_: str, payload: Json) -> None:
        ending: Json = {"type": "complete"}
        try:
            async for reply in self._replies(payload):
                if "data" not in reply:
                    ending = {"type": "error", "payload": reply["errors"]}
                    break
                await self._check()
                await self._send({"type": "next", "id": id_, "payload": reply})
        except executor.BadDocument as fault:
            ending = {"type": "error", "payload": fault.reply["errors"]}
        except (Closing, WebSocketDisconnect):
            raise
        except Exception as error:
            ending = {"type": "error", "payload": errors.from_exception(error)}
        self._operations.pop(id_, None)
        await self._send({**ending, "id": id_})

    async def _replies(self, payload: Json) -> AsyncIterator[Json]:
        variables, name = payload.get("variables") or {}, payload.get("operationName") or None
        if not isinstance(variables, dict) or not isinstance(name, str | None):
            raise Refused.because(
                Code.BAD_REQUEST, "`variables` must be an object, and `operationName` a string."
            )
        if is_too_deep(variables):
            raise Refused.because(Code.BAD_REQUEST, f"The variables nest more than {DEEPEST_NESTING} deep.")
        document = executor.prepare(payload["query"])
        operation = get_operation_ast(document, name)
        await self._check()
        if operation is None or operation.operation is not OperationType.SUBSCRIPTION:
            yield await executor.run(document, self._context, variables, name, limit_cost=True)
        elif refusal := _too_costly(document, operation, variables):
            raise executor.BadDocument(refusal)
        else:
            async for reply in _events(document, self._context, variables, name):
                yield reply

    async def _receive(self) -> Json:
        """The next message that is no ping or pong."""
        while True:
            frame = await self._socket.receive()
            if frame["type"] == "websocket.disconnect":
                raise WebSocketDisconnect
            try:
                message: Json = orjson.loads(frame.get("text") or frame.get("bytes") or "")
                kind = message["type"]
            except (ValueError, TypeError, KeyError):
                raise Closing(4400, "A message must be a JSON object with a type.") from None
            if kind == "ping":
                await self._send({"type": "pong"})
            elif kind != "pong":
                return message

    async def _send(self, message: Json) -> None:
        try:
            await asyncio.wait_for(self._socket.send_text(orjson.dumps(message).decode()), _SEND_SECONDS)
        except TimeoutError:
            raise Closing(1013, "You are not reading fast enough.") from None
        except RuntimeError:  # it has closed already
            raise WebSocketDisconnect from None


def _too_costly(
    document: DocumentNode, operation: OperationDefinitionNode, given: Json
) -> GraphQLError | None:
    variables = get_variable_values(executor.GRAPH, operation.variable_definitions or (), given)
    if isinstance(variables, list):
        return variables[0]
    fragments = {d.name.value: d for d in document.definitions if isinstance(d, FragmentDefinitionNode)}
    return limits.cost_refusal(limits.cost(executor.GRAPH, operation, fragments, variables.coerced))


async def _events(
    document: DocumentNode, context: Context, variables: Json, name: str | None
) -> AsyncIterator[Json]:
    outcome: Any = subscribe(
        executor.GRAPH, document, context_value=context, variable_values=variables, operation_name=name
    )
    results = await outcome if isawaitable(outcome) else outcome
    if isinstance(results, ExecutionResult):
        faults: list[GraphQLError] = results.errors or []
        yield {"errors": errors.from_fields(faults)}
        return
    try:
        async for result in results:
            yield {"data": result.data} | (
                {"errors": errors.from_fields(result.errors)} if result.errors else {}
            )
    finally:
        await results.aclose()
