"""Setting up the tracker's products and components."""

from typing import Annotated

import strawberry

from resolvers import products
from resolvers.bugs import reading as bugs
from resolvers.bugs import setup
from schema import links
from schema.bugs.tracker import Component
from schema.edits import Ids, Names, Outcome, Update, as_given, attempted, created, results
from schema.fields import Info, about, computed, link, optional, plain


@strawberry.input(description="A product for the tracker.")
class TrackerProductCreateInput:
    name: str = plain("Its name. A product that crashes, updates or feedback already know joins the tracker.")
    description: str = plain("What it is.")
    version: str = plain("Its first version in the tracker.")
    default_milestone: str = plain("Its first milestone, which new bugs get.", default="---")
    takes_bugs: bool = plain("Whether bugs can be filed in it.", default=True)
    has_unconfirmed: bool = plain("Whether its bugs can be `UNCONFIRMED`.", default=True)


@strawberry.input(description="Changes to a product of the tracker. What is left out or null stays as it is.")
class TrackerProductUpdateInput:
    name: str | None = optional("A new name, unless crash reports arrive under the old one.")
    description: str | None = optional("What it is.")
    default_milestone: str | None = optional("The one of its milestones that new bugs get.")
    takes_bugs: bool | None = optional("Whether bugs can be filed in it.")
    has_unconfirmed: bool | None = optional("Whether its bugs can be `UNCONFIRMED`.")
    add_versions: list[str] | None = optional("Further versions to file bugs against.")
    add_milestones: list[str] | None = optional("Further milestones.")


@strawberry.input(description="A new component.")
class ComponentInput:
    product: str = plain("Its product.")
    name: str = plain("Its name, unique in the product.")
    description: str = plain("What belongs in it.")
    default_assignee: str = plain("The login of who gets its new bugs.")
    default_qa_contact: str | None = optional("The login of their QA contact.")
    default_cc: list[str] | None = optional("The logins of who follows them.")


@strawberry.type(description="What came of adding a product to the tracker.")
class TrackerProductPayload(Outcome):
    product: links.Product | None = created(products.by_id, "The product.")


@strawberry.type(description="What an update did to one product of the tracker.")
class TrackerProductUpdate(Update):
    product: links.Product = link(products.by_id, "id", description="The product.")


@strawberry.type(description="What came of updating products of the tracker.")
class TrackerProductUpdatePayload(Outcome):
    updates: list[TrackerProductUpdate] = results("One for each product.")


@strawberry.type(description="What came of adding a component.")
class ComponentPayload(Outcome):
    component: Component | None = created(bugs.component_by_id, "The new component.")


@strawberry.type
class TrackerMutations:
    @computed("Add a product to the bug tracker. For admins.")
    async def tracker_product_create(
        self, info: Info, input: Annotated[TrackerProductCreateInput, about("The product.")]
    ) -> TrackerProductPayload:
        return await attempted(TrackerProductPayload, setup.create_product(info.context, as_given(input)))

    @computed("Change products of the bug tracker. For admins.")
    async def tracker_product_update(
        self,
        info: Info,
        input: Annotated[TrackerProductUpdateInput, about("The changes.")],
        ids: Ids = None,
        names: Names = None,
    ) -> TrackerProductUpdatePayload:
        work = setup.update_products(info.context, ids or (), names or (), as_given(input))
        return await attempted(TrackerProductUpdatePayload, work)

    @computed("Add a component to a product of the bug tracker. For admins.")
    async def component_create(
        self, info: Info, input: Annotated[ComponentInput, about("The component.")]
    ) -> ComponentPayload:
        return await attempted(ComponentPayload, setup.create_component(info.context, as_given(input)))
