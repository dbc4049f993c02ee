"""The tracker's parts of the root types, with the groups and accounts that it manages."""

from schema.accounts.groups import GroupMutations, GroupQueries
from schema.accounts.users import UserMutations
from schema.bugs.mutations import BugMutations
from schema.bugs.queries import BugQueries
from schema.bugs.setup import TrackerMutations
from schema.bugs.tracker import TrackerQueries

QUERIES: tuple[type, ...] = (BugQueries, TrackerQueries, GroupQueries)
MUTATIONS: tuple[type, ...] = (BugMutations, TrackerMutations, UserMutations, GroupMutations)
