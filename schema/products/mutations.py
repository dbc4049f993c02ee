"""Registering versions, builds and user counts. All need the `product` permission."""

from datetime import date
from typing import Annotated

import strawberry

from resolvers import registering
from schema.attempts import attempted
from schema.errors import Payload
from schema.fields import Info, about, computed, given_fields, optional, plain
from schema.products.types import BuildType, Version


@strawberry.input(description="A version. What is left out stays as it is.")
class VersionInput:
    product: str = plain("Its product, which is created if it is new.")
    name: str = plain("Its name, such as `43.0b2`.")
    build_type: BuildType | None = optional("Its audience; for a new version it follows from the name.")
    start_date: date | None = optional("The first day on which it is current.")
    end_date: date | None = optional("The last.")
    is_featured: bool | None = optional("Whether it is one of those to watch.")
    branch: str | None = optional("The line of the code that it comes from.")


@strawberry.input(description="A build.")
class BuildInput:
    product: str = plain("A known product.")
    version: str = plain("The version that it reports: `14.0` for a beta of 14.0.")
    platform: str = plain("The platform that it runs on.")
    build_id: str = plain("Its id, which begins with a day from 2005 to a month ahead.")
    build_type: BuildType = plain("Its audience.")
    beta_number: int | None = optional("For a beta, which one.")
    repository: str | None = optional("The repository that it was built from.")


@strawberry.input(description="One product's featured versions.")
class FeaturedVersionsInput:
    product: str = plain("The product.")
    versions: list[str] = plain("All that are to be featured.")


@strawberry.input(description="How many people used a version on one day.")
class ActiveUsersInput:
    product: str = plain("The product.")
    version: str = plain("The version as displayed.")
    day: date = plain("The UTC day.")
    users: int = plain("How many.")
    os_name: str = plain("Their operating system, if you count by it.", default="")
    os_version: str = plain("Its version, if you count by it.", default="")


@strawberry.type(description="What came of `versionSet`.")
class VersionPayload(Payload):
    result: Version | None = plain("The version; null if refused.", name="version", default=None)


@strawberry.type(description="What came of `buildCreate`.")
class BuildPayload(Payload):
    pass


@strawberry.type(description="What came of `featuredVersionsSet`.")
class FeaturedVersionsPayload(Payload):
    result: list[str] = plain("The products that were known.", name="productNames", default_factory=list)


@strawberry.type(description="What came of `activeUsersSet`.")
class ActiveUsersPayload(Payload):
    result: int = plain("How many counts were stored.", name="count", default=0)


@strawberry.type
class ProductMutations:
    @computed("Register a version, or change it.")
    async def version_set(
        self, info: Info, input: Annotated[VersionInput, about("The version.")]
    ) -> VersionPayload:
        return await attempted(VersionPayload, registering.set_version(info.context, given_fields(input)))

    @computed("Register a build, and its version if that is missing.")
    async def build_create(
        self, info: Info, input: Annotated[BuildInput, about("The build.")]
    ) -> BuildPayload:
        return await attempted(BuildPayload, registering.add_build(info.context, given_fields(input)))

    @computed("Replace some products' featured versions. Unknown products and versions are passed over.")
    async def featured_versions_set(
        self, info: Info, lists: Annotated[list[FeaturedVersionsInput], about("A list for each product.")]
    ) -> FeaturedVersionsPayload:
        return await attempted(
            FeaturedVersionsPayload,
            registering.set_featured(info.context, {each.product: each.versions for each in lists}),
        )

    @computed(
        "Send user counts. Each replaces the one of the same version, day and system; a day's counts add up."
    )
    async def active_users_set(
        self, info: Info, counts: Annotated[list[ActiveUsersInput], about("The counts.")]
    ) -> ActiveUsersPayload:
        return await attempted(
            ActiveUsersPayload, registering.set_active_users(info.context, [vars(each) for each in counts])
        )
