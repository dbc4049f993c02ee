"""Releases."""

from enum import Enum
from typing import Annotated

import strawberry

from resolvers import products
from resolvers.releases import reading as releases
from resolvers.rules import reading as rules
from schema import links
from schema.conditions import ALL_MUST_HOLD
from schema.connections import Connection, paged
from schema.fields import Info, about, computed, link, lookup, optional, plain
from schema.health import Health, health_of
from schema.scalars import JSON, BigInt
from schema.versioned import pending_change, revisions


@strawberry.enum(description="What a patch can be applied to.")
class PatchType(Enum):
    COMPLETE = strawberry.enum_value("complete", description="Any build.")
    PARTIAL = strawberry.enum_value("partial", description="The build of one earlier release.")


@strawberry.type(description="A file that updates a build.")
class ReleasePatch:
    type: PatchType = plain("What it can be applied to.")
    source: str = plain("The release that it updates from, or `*` for any.", name="from")
    size: BigInt = plain("Its bytes.")
    hash_value: str = plain("Its hash, by the blob's hash function.")
    file_url: str | None = plain("Its own URL; null if the blob's `fileUrls` give it.")


@strawberry.type(description="A release's build for one platform and locale.")
class ReleaseLocale:
    code: str = plain("The locale, such as `en-US`.")
    build_id: str | None = plain("The build's id: its own, or else its platform's.")
    app_version: str | None = plain("The version that clients compare theirs with.")
    display_version: str | None = plain("The version that people are shown.")
    patches: list[ReleasePatch] = plain("Its complete patches, then its partial ones.")


@strawberry.type(description="A release's builds for one build target.")
class ReleasePlatform:
    name: str = plain("The build target, such as `WINNT_x86-msvc`.")
    alias_of: str | None = plain("The platform whose builds this one gets.")
    locales: list[ReleaseLocale] = plain("Its builds, by locale; empty for an alias.")


@strawberry.type(description="A release as it was, or is to be.")
class ReleaseValues:
    name: str = plain("Its name.")
    product_name: str = plain("Its product's name.")
    version_name: str | None = plain("The version that its blob displays.")
    read_only: bool = plain("Whether it is locked against changes.")
    blob: JSON = link(lambda context, load: load(context), "load_blob", description="All of its data.")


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
    platforms: list[ReleasePlatform] = link(
        releases.platforms, "name", description="The builds in its blob, by platform."
    )
    pending_change: links.ScheduledChange | None = pending_change("release", "name")
    revisions: Connection[links.Revision] = revisions("release", "name")

    @computed("One build's part of the blob, as it was sent; null if there is none.")
    async def build(
        self,
        info: Info,
        platform: Annotated[str, about("The build target. An alias is not followed.")],
        locale: Annotated[str, about("The locale.")],
    ) -> JSON | None:
        found: JSON | None = await releases.build(info.context, self.name, platform, locale)
        return found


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
