"""The whole schema."""

import strawberry
from strawberry.schema.config import StrawberryConfig

from schema.accounts.mutations import PermissionMutations
from schema.accounts.types import AccountQueries
from schema.bugs import BugQueries
from schema.changes.history import HistoryQueries
from schema.changes.mutations import ChangeMutations
from schema.changes.scheduled import ChangeQueries
from schema.crashes import CrashQueries
from schema.feedback import FeedbackMutations, FeedbackQueries
from schema.products import ProductQueries
from schema.releases.mutations import ReleaseMutations
from schema.releases.types import ReleaseQueries
from schema.rules.mutations import RuleMutations
from schema.rules.types import RuleQueries
from schema.scalars import SCALARS
from schema.updates import UpdateQueries


@strawberry.type(description="Where reading starts. What is not found is null.")
class Query(
    FeedbackQueries,
    HistoryQueries,
    ChangeQueries,
    UpdateQueries,
    ReleaseQueries,
    RuleQueries,
    BugQueries,
    CrashQueries,
    ProductQueries,
    AccountQueries,
):
    pass


@strawberry.type(description="Changes. Each is one transaction, and tells of a refusal in its `errors`.")
class Mutation(FeedbackMutations, ChangeMutations, PermissionMutations, ReleaseMutations, RuleMutations):
    pass


SCHEMA = strawberry.Schema(Query, Mutation, config=StrawberryConfig(scalar_map=SCALARS))
