"""What can be followed over a WebSocket."""

from collections.abc import AsyncGenerator, Callable
from typing import Annotated, Any

import strawberry

from resolvers import live
from schema.changes.history import Revision
from schema.changes.values import ObjectKind
from schema.crashes.types import Crash
from schema.feedback import Feedback, FeedbackFilter
from schema.fields import Info, about, as_filter
from schema.guards import RolloutGuard

Product = Annotated[str | None, about("Only for this product.")]


def _stream(description: str) -> Callable[[Callable[..., Any]], Any]:
    return lambda resolver: strawberry.subscription(resolver=resolver, description=description)


@strawberry.type(
    description="Events as they happen, in any process of the installation. Use `graphql-transport-ws`."
)
class Subscription:
    @_stream("Each write of a rule. Needs signing in.")
    async def rule_changed(self, info: Info, product: Product = None) -> AsyncGenerator[Revision, None]:
        async for revision in live.rule_revisions(info.context, product):
            yield revision

    @_stream("Each new entry of the audit log. Needs signing in.")
    async def revision_added(
        self, info: Info, kinds: Annotated[list[ObjectKind] | None, about("Only of these kinds.")] = None
    ) -> AsyncGenerator[Revision, None]:
        async for revision in live.revisions(
            info.context, None if kinds is None else [str(kind.value) for kind in kinds]
        ):
            yield revision

    @_stream("A guard, as it now is, whenever it is set, signed, tripped or cancelled. Needs signing in.")
    async def guard_changed(self, info: Info) -> AsyncGenerator[RolloutGuard, None]:
        async for guard in live.changed_guards(info.context):
            yield guard

    @_stream("Each submitted crash that is its product's first with its signature.")
    async def signature_appeared(self, info: Info, product: Product = None) -> AsyncGenerator[Crash, None]:
        async for crash in live.first_crashes(info.context, product):
            yield crash

    @_stream("Each feedback that is posted.")
    async def feedback_added(
        self, info: Info, filter: Annotated[FeedbackFilter | None, about("Only what matches.")] = None
    ) -> AsyncGenerator[Feedback, None]:
        async for feedback in live.new_feedback(info.context, as_filter(filter)):
            yield feedback
