"""Releases."""

import strawberry

from resolvers import products, releases, rules
from schema import links
from schema.conditions import ALL_MUST_HOLD
from schema.connections import Connection, paged
from schema.fields import link, lookup, optional, plain
from schema.health import Health, health_of
from schema.scalars import JSON


@strawberry.type(
    description="What an update delivers: the files of one version, for each platform and locale."
)
class Release:
    name: str = plain("Its name, such as `Firefox-43.0.2-build1`.")
    product_name: str = plain("Its product's name.")
    version_name: str | None = plain("The version that its blob displays; null if it ships no application.")
    data_version: int = plain("1 when made, and one more with each change.")
    read_only: bool = plain("Whether it is locked against changes.")
    schema_version: int = plain("The format of its blob.")
    blob: JSON = link(
        releases.blob, "name", description="All of its data. Read only if asked for: it can be large."
    )
    product: links.Product | None = link(products.by_id, "product_id", description="Its product.")
    version: links.Version | None = link(
        products.version_by_name,
        "product_id",
        "version_name",
        description="The version that it ships, if registered.",
    )
    health: Health | None = health_of(
        "product_id",
        "version_name",
        description="How its version is doing, registered or not. Null if it has none.",
    )
    rules: list[links.Rule] = link(
        rules.of_release, "name", description="The rules that name it as mapping, fallback or whitelist."
    )


@strawberry.input(description=f"Which releases. {ALL_MUST_HOLD}")
class ReleaseFilter:
    names: list[str] | None = optional("Releases' names.")
    name_prefix: str | None = optional("The name begins with this.")
    product: str | None = optional("The product is exactly this.")
    version: str | None = optional("Ships this version.")
    read_only: bool | None = optional("Is, or is not, locked.")


@strawberry.type
class ReleaseQueries:
    release: Release | None = lookup(
        releases.by_name, "name", str, "Its exact name.", description="One release. Needs signing in."
    )
    releases: Connection[Release] = paged(
        releases.find, filter=ReleaseFilter, description="Releases, by name. Needs signing in."
    )
