"""Mounting the REST layer, and the one function that it is handed."""

from collections.abc import Mapping
from typing import Any

from starlette.requests import Request
from starlette.routing import BaseRoute

import rest_compat.balrog
import rest_compat.bugzilla
import rest_compat.input
import rest_compat.socorro
from db.errors import DatabaseUnavailable
from resolvers.errors import Refused
from resolvers.feedback.reading import POLLS
from rest_compat.graph import Graph, Operation, operations_in
from server import errors, executor
from server.credentials import context_of
from server.errors import Json

_APIS = (rest_compat.socorro, rest_compat.bugzilla, rest_compat.input, rest_compat.balrog)
# Allowances that an old URL has and GraphQL does not, by the operation that the URL runs.
_THROTTLES = {"InputList": POLLS}


def routes() -> list[BaseRoute]:
    """Every old URL. An operation that does not fit the schema stops the server from starting."""
    operations = {api: operations_in(api) for api in _APIS}
    documents = {each: executor.prepare(each.source) for found in operations.values() for each in found}

    async def run(request: Request, operation: Operation, variables: Mapping[str, Any]) -> Json:
        try:
            context = await context_of(request)
            if throttle := _THROTTLES.get(operation.name):
                await throttle.hit_alone(context)
        except (Refused, DatabaseUnavailable) as error:
            return {"errors": errors.from_exception(error)}
        document = documents.get(operation) or executor.prepare(operation.source)  # a narrowed one
        return await executor.run(document, context, variables)

    return [route for api, found in operations.items() for route in api.routes(Graph(run, found))]
