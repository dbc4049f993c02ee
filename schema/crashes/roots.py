"""This domain's parts of the root types."""

from schema.crashes.types import CrashQueries

QUERIES: tuple[type, ...] = (CrashQueries,)
MUTATIONS: tuple[type, ...] = ()
