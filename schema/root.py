"""The whole schema."""

import strawberry
from strawberry.schema.config import StrawberryConfig

from schema.accounts.mutations import PermissionMutations
from schema.accounts.types import AccountQueries
from schema.bugs import roots as bugs
from schema.changes.history import HistoryQueries
from schema.changes.mutations import ChangeMutations
from schema.changes.scheduled import ChangeQueries
from schema.crashes import roots as crashes
from schema.feedback import FeedbackMutations, FeedbackQueries
from schema.guards import GuardMutations, GuardQueries
from schema.products.mutations import ProductMutations
from schema.products.types import ProductQueries
from schema.releases.mutations import ReleaseMutations
from schema.releases.types import ReleaseQueries
from schema.rules.mutations import RuleMutations
from schema.rules.types import RuleQueries
from schema.scalars import SCALARS
from schema.subscriptions import Subscription
from schema.updates import UpdateQueries


def _root(name: str, description: str, *parts: type) -> type:
    """One type with the fields of all the parts, in their order."""
    return strawberry.type(type(name, parts[::-1], {}), description=description)


Query = _root(
    "Query",
    "Where reading starts. What is not found is null.",
    *(AccountQueries, ProductQueries, *crashes.QUERIES, *bugs.QUERIES, FeedbackQueries),
    *(RuleQueries, ReleaseQueries, UpdateQueries, ChangeQueries, GuardQueries, HistoryQueries),
)
Mutation = _root(
    "Mutation",
    "Changes. Each is one transaction, and tells of a refusal in its `errors`.",
    *(RuleMutations, ReleaseMutations, PermissionMutations, ChangeMutations, GuardMutations),
    *(ProductMutations, *crashes.MUTATIONS, *bugs.MUTATIONS, FeedbackMutations),
)

SCHEMA = strawberry.Schema(Query, Mutation, Subscription, config=StrawberryConfig(scalar_map=SCALARS))
