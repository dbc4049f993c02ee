"""Products, versions and builds."""

from datetime import date
from enum import Enum
from typing import Annotated

import strawberry

from resolvers import products
from resolvers.crashes import reading as crashes
from resolvers.feedback import reading as feedback
from resolvers.releases import reading as releases
from resolvers.rules import reading as rules
from schema import links
from schema.bugs.mixins import TrackedProduct, TrackedVersion
from schema.conditions import ALL_MUST_HOLD
from schema.connections import Connection, paged
from schema.fields import Info, about, computed, link, lookup, optional, plain
from schema.health import Health, health_of
from schema.scalars import BigInt


@strawberry.enum(description="The audience that a version or build is for.")
class BuildType(Enum):
    NIGHTLY = strawberry.enum_value("nightly", description="Built each day from the main line.")
    AURORA = strawberry.enum_value("aurora", description="Between nightly and beta.")
    BETA = strawberry.enum_value("beta", description="A candidate for the next release.")
    RELEASE = strawberry.enum_value("release", description="For everyone.")
    ESR = strawberry.enum_value("esr", description="An extended-support release.")


@strawberry.type(description="A version, built for one platform.")
class Build:
    product_name: str = plain("Its product's name.")
    version: str = plain("The version that it reports: `14.0` for a beta of 14.0.", name="versionName")
    build_id: str = plain("The build's id, usually its time as `YYYYMMDDhhmmss`.")
    platform: str = plain("The platform that it runs on.")
    build_type: BuildType = plain("Its audience.")
    beta_number: int | None = plain("For a beta, which one.")
    repository: str = plain("The repository that it was built from; may be empty.")


@strawberry.input(description=f"Which builds. {ALL_MUST_HOLD}")
class BuildFilter:
    products: list[str] | None = optional("Products' names, in any letter case.")
    versions: list[str] | None = optional("The versions that they report.")
    since: date | None = optional("The build's id begins with this day or a later one.")
    platforms: list[str] | None = optional("Platforms, in any letter case.")


@strawberry.type(description="A version of a product.")
class Version(TrackedVersion):
    id: strawberry.ID = plain("The version's number.")
    name: str = plain("The version as people call it, such as `42.0` or `43.0b2`.")
    product_name: str = plain("Its product's name.")
    base_version: str = plain("Its name without a beta's suffix.")
    build_type: BuildType | None = plain("Its audience; null if only the bug tracker knows the version.")
    start_date: date | None = plain("The first day on which it is current.")
    end_date: date | None = plain("The last day on which it is current.")
    is_featured: bool = plain("Whether it is one of those to watch.")
    throttle: float = plain(
        "The percentage of its crashes that were kept before they came here. shipgraph keeps all."
    )
    branch: str | None = plain("The line of the code that it comes from, such as `1.9.2`.")
    product: links.Product = link(products.by_id, "product_id", description="Its product.")
    health: Health = health_of("product_id", "name", description="How the version is doing.")
    releases: list[links.Release] = link(
        releases.of_version, "product_id", "name", description="The releases that ship it. Needs signing in."
    )
    builds: Connection[Build] = paged(
        products.builds_of_version,
        "product_id",
        "name",
        filter=BuildFilter,
        description="Its builds, newest first.",
    )
    crashes: Connection[links.Crash] = paged(
        crashes.of_version,
        "product_id",
        "name",
        filter=links.CrashFilter,
        description="Its crashes, newest first.",
    )
    feedback: Connection[links.Feedback] = paged(
        feedback.of_version,
        "product_id",
        "name",
        filter=links.FeedbackFilter,
        description="Its feedback, newest first.",
    )


@strawberry.input(description=f"Which versions. {ALL_MUST_HOLD}")
class VersionFilter:
    products: list[str] | None = optional("Products' names, in any letter case.")
    names: list[str] | None = optional("Versions' names.")
    build_types: list[BuildType] | None = optional("Audiences.")
    is_featured: bool | None = optional("Is, or is not, featured.")
    in_crash_reports: bool | None = optional("Is, or is not, set up for crash reports.")
    active_on: date | None = optional("Is current on this day.")


@strawberry.type(description="A piece of software that is shipped, or a part of the bug tracker.")
class Product(TrackedProduct):
    id: strawberry.ID = plain("The product's number.")
    name: str = plain("Its name, unique in any letter case.")
    description: str = plain("What it is; may be empty.")
    in_crash_reports: bool = plain("Whether it is set up for crash reports.")
    sort: int = plain("Its place in lists of products, lowest first.")
    release_name: str | None = plain("Its name on the download servers, if one was given.")
    rapid_release_version: str | None = plain("The first version of its rapid release cycle.")

    @computed("One of its versions.")
    async def version(self, info: Info, name: Annotated[str, about("Such as `42.0`.")]) -> Version | None:
        found: Version | None = await products.version_by_name(info.context, (self.id, name))
        return found

    versions: Connection[Version] = paged(
        products.versions_of_product, "id", filter=VersionFilter, description="Its versions, highest first."
    )
    crashes: Connection[links.Crash] = paged(
        crashes.of_product, "id", filter=links.CrashFilter, description="Its crashes, newest first."
    )
    feedback: Connection[links.Feedback] = paged(
        feedback.of_product, "id", filter=links.FeedbackFilter, description="Its feedback, newest first."
    )
    rules: Connection[links.Rule] = paged(
        rules.of_product, "name", filter=links.RuleFilter, description="Its update rules. Needs signing in."
    )
    releases: Connection[links.Release] = paged(
        releases.of_product,
        "name",
        filter=links.ReleaseFilter,
        description="Its releases, by name. Needs signing in.",
    )


@strawberry.input(description=f"Which products. {ALL_MUST_HOLD}")
class ProductFilter:
    names: list[str] | None = optional("Names, in any letter case.")
    in_crash_reports: bool | None = optional("Is, or is not, set up for crash reports.")
    in_tracker: bool | None = optional("Is, or is not, in the bug tracker.")


@strawberry.type(description="How many people used a version on one day, on one system.")
class ActiveUsers:
    day: date = plain("The UTC day.")
    os_name: str = plain("The operating system; may be empty.")
    users: BigInt = plain("How many.")


@strawberry.type
class ProductQueries:
    product: Product | None = lookup(
        products.by_name, "name", str, "In any letter case.", description="One product."
    )
    versions: Connection[Version] = paged(
        products.find_versions, filter=VersionFilter, description="Versions of all products, highest first."
    )
    builds: Connection[Build] = paged(
        products.find_builds, filter=BuildFilter, description="Builds, newest first."
    )
    products: Connection[Product] = paged(
        products.find, filter=ProductFilter, description="Products, by `sort` and then name."
    )

    @computed("A version's user counts, by day and system.")
    async def active_users(
        self,
        info: Info,
        product: Annotated[str, about("The product.")],
        version: Annotated[str, about("The version, which need not be registered.")],
        since: Annotated[date, about("The first day.")],
        until: Annotated[date, about("The last day.")],
    ) -> list[ActiveUsers]:
        return await products.active_users(info.context, product, version, since, until)
