"""This domain's parts of the root types."""

from schema.bugs.types import BugQueries

QUERIES: tuple[type, ...] = (BugQueries,)
MUTATIONS: tuple[type, ...] = ()
