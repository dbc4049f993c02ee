"""Changing rules and shutoffs."""

from typing import Annotated

import strawberry

from resolvers.rules import writing
from resolvers.rules.conditions import LONGEST
from resolvers.rules.writing import RULES, SHUTOFFS
from schema.errors import Payload
from schema.fields import Info, about, changeable, computed, given_fields, plain
from schema.rules.types import Rule, Shutoff, UpdateType
from schema.versioned import DataVersion, DryRun, RevisionId, edited, result

RuleId = Annotated[strawberry.ID, about("The rule's number or alias.")]


def _text(name: str, meaning: str) -> str | None:
    field: str | None = changeable(f"{meaning} At most {LONGEST[name]} characters.")
    return field


@strawberry.input(description="A rule's fields, as `Rule` explains them. Null or an empty text clears one.")
class RuleInput:
    priority: int | None = changeable("0 or more. A new rule needs it.")
    background_rate: int | None = changeable("From 0 to 100. A new rule needs it.")
    update_type: UpdateType | None = changeable("`MINOR` unless given.")
    alias: str | None = _text("alias", "A letter, then letters, digits and `-`; unique.")
    mapping: str | None = _text("mapping", "A stored release's name.")
    fallback_mapping: str | None = _text("fallback_mapping", "A stored release's name.")
    whitelist: str | None = _text("whitelist", "A stored release's name.")
    product: str | None = _text("product", "The client's product.")
    channel: str | None = _text("channel", "Its channel.")
    version: str | None = _text(
        "version", "A version, perhaps after `<`, `<=`, `>` or `>=`; or a list of versions."
    )
    build_id: str | None = _text("build_id", "A build's id, perhaps after one of those four signs.")
    build_target: str | None = _text("build_target", "The platform.")
    locale: str | None = _text("locale", "A list of locales.")
    os_version: str | None = _text(
        "os_version", "A list of parts of a system's version; `a && b` needs both."
    )
    system_capabilities: str | None = _text("system_capabilities", "A list of capabilities.")
    distribution: str | None = _text("distribution", "A partner.")
    dist_version: str | None = _text("dist_version", "A partner's version.")
    header_architecture: str | None = _text("header_architecture", "`Intel` or `PPC`.")
    comment: str | None = _text("comment", "Why the rule is there.")


@strawberry.input(description="A channel that is to get no updates.")
class ShutoffInput:
    product: str = plain("The product.")
    channel: str = plain("The channel, in full.")
    comment: str | None = _text("comment", "Why.")


@strawberry.type(description="What came of a change of a rule.")
class RulePayload(Payload):
    result: Rule | None = result("rule")


@strawberry.type(description="What came of a change of a shutoff.")
class ShutoffPayload(Payload):
    result: Shutoff | None = result("shutoff")


@strawberry.type
class RuleMutations:
    @computed("Make a rule.")
    async def rule_create(
        self, info: Info, input: Annotated[RuleInput, about("Its fields.")], dry_run: DryRun = False
    ) -> RulePayload:
        return await edited(
            RulePayload, info, dry_run, lambda editor: editor.create(RULES, given_fields(input))
        )

    @computed("Change a rule, unless someone else has since `dataVersion`.")
    async def rule_update(
        self,
        info: Info,
        id: RuleId,
        data_version: DataVersion,
        changes: Annotated[RuleInput, about("The fields to change.")],
        dry_run: DryRun = False,
    ) -> RulePayload:
        return await edited(
            RulePayload,
            info,
            dry_run,
            lambda editor: writing.update(editor, id, data_version, given_fields(changes)),
        )

    @computed("Delete a rule.")
    async def rule_delete(
        self, info: Info, id: RuleId, data_version: DataVersion, dry_run: DryRun = False
    ) -> RulePayload:
        return await edited(
            RulePayload, info, dry_run, lambda editor: writing.delete(editor, id, data_version)
        )

    @computed("Give a rule its earlier values, as a new change.")
    async def rule_revert(
        self, info: Info, id: RuleId, revision_id: RevisionId, dry_run: DryRun = False
    ) -> RulePayload:
        return await edited(
            RulePayload, info, dry_run, lambda editor: writing.revert(editor, id, revision_id)
        )

    @computed("Stop all updates on a channel at once. It needs no signoff.")
    async def shutoff_create(
        self, info: Info, input: Annotated[ShutoffInput, about("The channel.")], dry_run: DryRun = False
    ) -> ShutoffPayload:
        return await edited(
            ShutoffPayload, info, dry_run, lambda editor: editor.create(SHUTOFFS, given_fields(input))
        )

    @computed("Let updates flow again. On a channel that requires signoffs, schedule this instead.")
    async def shutoff_delete(
        self,
        info: Info,
        product: Annotated[str, about("The product.")],
        channel: Annotated[str, about("The channel.")],
        data_version: DataVersion,
        dry_run: DryRun = False,
    ) -> ShutoffPayload:
        key = {"product": product, "channel": channel}
        return await edited(
            ShutoffPayload, info, dry_run, lambda editor: editor.delete(SHUTOFFS, key, data_version)
        )
