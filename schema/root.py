"""The whole schema."""

import strawberry
from strawberry.schema.config import StrawberryConfig

from schema.accounts import AccountQueries
from schema.bugs import BugQueries
from schema.crashes import CrashQueries
from schema.feedback import FeedbackMutations, FeedbackQueries
from schema.products import ProductQueries
from schema.releases import ReleaseQueries
from schema.rules import RuleQueries
from schema.scalars import SCALARS


@strawberry.type(description="Where reading starts. What is not found is null.")
class Query(
    FeedbackQueries, ReleaseQueries, RuleQueries, BugQueries, CrashQueries, ProductQueries, AccountQueries
):
    pass


@strawberry.type(description="Changes. Each is one transaction, and tells of a refusal in its `errors`.")
class Mutation(FeedbackMutations):
    pass


SCHEMA = strawberry.Schema(Query, Mutation, config=StrawberryConfig(scalar_map=SCALARS))
