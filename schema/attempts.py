"""Turning a mutation's work into its payload."""

from collections.abc import Awaitable, Callable
from typing import Any, TypeVar

from resolvers.errors import Refused
from schema.errors import Payload, UserError

P = TypeVar("P", bound=Payload)


async def attempted(payload: Callable[..., P], work: Awaitable[Any]) -> P:
    """The payload with the work's `result`, or with the errors that it was refused with."""
    try:
        result = await work
    except Refused as refusal:
        return payload(errors=UserError.list_from(refusal))
    return payload() if result is None else payload(result=result)
