"""Changing releases."""

from typing import Annotated

import strawberry

from resolvers.releases import writing
from resolvers.releases.writing import RELEASES
from schema.errors import Payload
from schema.fields import Info, about, as_filter, computed, optional, plain
from schema.releases.types import Release
from schema.scalars import JSON
from schema.versioned import DataVersion, DryRun, RevisionId, edited, result

Name = Annotated[str, about("The release's name.")]


@strawberry.input(description="A new release.")
class ReleaseInput:
    name: str = plain("Its name, of at most 100 characters.")
    product: str = plain("Its product, of at most 15 characters.")
    blob: JSON = plain("Its data, with the same `name` and a `schema_version`.")


@strawberry.input(description="What to replace in a release. What is left out stays.")
class ReleaseChanges:
    product: str | None = optional("Its product.")
    blob: JSON | None = optional("Its whole blob.")


@strawberry.input(description="The release to write a part to. A missing one is made first.")
class ReleaseTarget:
    name: str = plain("Its name.")
    product: str = plain("Its product, which must be the stored one if it exists.")
    data_version: int | None = optional("Its `dataVersion` as you read it. Needed if it exists.")
    schema_version: int | None = optional("The format of its blob. Needed to make it, here or in `data`.")
    hash_function: str | None = optional(
        "Its blob's hash function, which must be the stored one if it exists."
    )
    copy_to: list[str] | None = optional(
        "Other releases to write the same to, all or none, whatever their versions."
    )


@strawberry.type(description="What came of a change of a release.")
class ReleasePayload(Payload):
    result: Release | None = result("release")


@strawberry.type(description="What came of writing a part of a release.")
class ReleasePartPayload(Payload):
    result: strawberry.Private[writing.Saved | None] = None

    @computed("The release as written; null if refused or a dry run.")
    def release(self) -> Release | None:
        return self.result.row if self.result else None

    @computed("Whether `releaseKeysSet` made the release, or `releaseBuildSet` the locale.")
    def is_new(self) -> bool:
        return bool(self.result and self.result.is_new)


Target = Annotated[ReleaseTarget, about("The release.")]


@strawberry.type
class ReleaseMutations:
    @computed("Make a release.")
    async def release_create(
        self, info: Info, input: Annotated[ReleaseInput, about("The release.")], dry_run: DryRun = False
    ) -> ReleasePayload:
        return await edited(
            ReleasePayload, info, dry_run, lambda editor: editor.create(RELEASES, vars(input))
        )

    @computed(
        "Replace a release's blob or product. What others changed since `dataVersion` is kept, unless it clashes."
    )
    async def release_update(
        self,
        info: Info,
        name: Name,
        data_version: DataVersion,
        changes: Annotated[ReleaseChanges, about("What to replace.")],
        dry_run: DryRun = False,
    ) -> ReleasePayload:
        given = {field: value for field, value in vars(changes).items() if value is not None}
        return await edited(
            ReleasePayload, info, dry_run, lambda editor: writing.replace(editor, name, data_version, given)
        )

    @computed(
        "Replace some top-level keys of a release's blob. It merges with others' changes as `releaseUpdate` does."
    )
    async def release_keys_set(
        self,
        info: Info,
        target: Target,
        data: Annotated[JSON, about("An object of the keys.")],
        dry_run: DryRun = False,
    ) -> ReleasePartPayload:
        where = writing.Target(**dict(as_filter(target)))
        return await edited(
            ReleasePartPayload, info, dry_run, lambda editor: writing.set_keys(editor, where, data)
        )

    @computed("Replace a release's build for one platform and locale.")
    async def release_build_set(
        self,
        info: Info,
        target: Target,
        platform: Annotated[
            str, about("The build target. If it is an alias, the one that it points to is written.")
        ],
        locale: Annotated[str, about("The locale.")],
        data: Annotated[JSON, about("The locale's object in the blob.")],
        aliases: Annotated[
            list[str] | None, about("Platforms to point at this one, unless the blob has them.")
        ] = None,
        dry_run: DryRun = False,
    ) -> ReleasePartPayload:
        where = writing.Target(**dict(as_filter(target)))
        return await edited(
            ReleasePartPayload,
            info,
            dry_run,
            lambda editor: writing.set_build(editor, where, platform, locale, data, aliases or ()),
        )

    @computed("Lock a release against changes, or unlock it.")
    async def release_read_only_set(
        self,
        info: Info,
        name: Name,
        data_version: DataVersion,
        read_only: Annotated[bool, about("Whether it is to be locked.")],
        dry_run: DryRun = False,
    ) -> ReleasePayload:
        return await edited(
            ReleasePayload,
            info,
            dry_run,
            lambda editor: writing.set_read_only(editor, name, data_version, read_only),
        )

    @computed("Delete a release that no rule names.")
    async def release_delete(
        self, info: Info, name: Name, data_version: DataVersion, dry_run: DryRun = False
    ) -> ReleasePayload:
        return await edited(
            ReleasePayload,
            info,
            dry_run,
            lambda editor: editor.delete(RELEASES, {"name": name}, data_version),
        )

    @computed("Give a release its earlier blob and product, as a new change.")
    async def release_revert(
        self, info: Info, name: Name, revision_id: RevisionId, dry_run: DryRun = False
    ) -> ReleasePayload:
        return await edited(
            ReleasePayload, info, dry_run, lambda editor: writing.revert(editor, name, revision_id)
        )
