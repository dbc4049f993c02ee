"""Reads that may go to a replica: the counting of crashes and feedback. Never rules or permissions."""

from collections.abc import Awaitable, Callable, Hashable, Sequence
from typing import TypeVar

from db import replica
from resolvers.context import Context

T = TypeVar("T")


async def load(
    context: Context, fetch: Callable[..., Awaitable[Sequence[T]]], key: Hashable, *arguments: Hashable
) -> T:
    with replica.preferred():
        return await context.load(fetch, key, *arguments)


async def load_alone(context: Context, fetch: Callable[..., Awaitable[Sequence[T]]], key: Hashable) -> T:
    """In no batch, and so at the same time as its siblings. Each takes a connection, so there must be few."""
    with replica.preferred():
        return (await context.fetch(fetch, [key]))[0]
