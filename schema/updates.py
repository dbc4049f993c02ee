"""Update checks."""

from enum import Enum
from typing import Annotated, Any, cast

import strawberry
from strawberry.utils.str_converters import to_camel_case

from resolvers.updates import checking
from resolvers.updates.matching import Client
from schema.fields import Info, about, computed, link, optional, plain
from schema.releases.types import PatchType
from schema.rules.types import RuleValues
from schema.scalars import BigInt


@strawberry.input(description="What a program tells of itself. A rule's condition on what is left out fails.")
class UpdateClient:
    product: str = plain("Its product.")
    version: str = plain("Its version, such as `42.0`.")
    build_id: str = plain("Its build's id.")
    build_target: str = plain("The platform that it was built for.")
    locale: str = plain("Its locale.")
    channel: str = plain("Its channel.")
    os_version: str | None = optional("Its system's version.")
    system_capabilities: str | None = optional("Its hardware's capabilities, parted by commas.")
    distribution: str | None = optional("The partner whose build it is.")
    dist_version: str | None = optional("The version of that partner's build.")
    header_architecture: str | None = optional("`Intel` or `PPC`.")
    imei: str | None = optional("Its device, for whitelists.")


@strawberry.enum(description="Which side of a rule's `backgroundRate` a client falls on.")
class UpdateDraw(Enum):
    RANDOM = strawberry.enum_value("RANDOM", description="By chance, as in a background check.")
    MAIN = strawberry.enum_value("MAIN", description="The rule's release, as when a user asks for updates.")
    FALLBACK = strawberry.enum_value("FALLBACK", description="Held back.")


@strawberry.enum(description="How an update check ended.")
class UpdateOutcome(Enum):
    OFFERED = strawberry.enum_value("OFFERED", description="There is an `update`, or there are `addons`.")
    SHUT_OFF = strawberry.enum_value("SHUT_OFF", description="The channel is shut off.")
    NO_RULE = strawberry.enum_value("NO_RULE", description="No rule matches.")
    NO_RELEASE = strawberry.enum_value("NO_RELEASE", description="The winning rule names no stored release.")
    HELD_BACK = strawberry.enum_value(
        "HELD_BACK", description="The rate held it back, and there is no fallback."
    )
    NO_BUILD = strawberry.enum_value(
        "NO_BUILD", description="The release has nothing for its platform and locale."
    )
    UP_TO_DATE = strawberry.enum_value("UP_TO_DATE", description="The release is no newer than what it runs.")


@strawberry.type(description="A file for a client to download.")
class UpdateFile:
    url: str = plain("Where it is.")
    hash_function: str | None = plain("How to hash it.")
    hash_value: str = plain("Its hash.")
    size: BigInt = plain("Its bytes.")


@strawberry.type(description="A patch that the client can apply.")
class UpdatePatch:
    type: PatchType = plain("Whether it is complete or partial.")
    file: UpdateFile = plain("Its file.")
    inclusion_proof: str | None = plain("Its proof of binary transparency.")


@strawberry.type(description="Something that a client is told of an update.")
class UpdateAttribute:
    name: str = plain("Its name in the update's XML, such as `detailsURL`.")
    value: str = plain("Its value.")


@strawberry.type(description="An update of an application, or the notice that there will be no more.")
class Update:
    patches: list[UpdatePatch] = plain("At most one complete patch, then at most one partial.")
    display_version: str | None = plain("The version that people are shown.")
    attributes: list[UpdateAttribute] = plain(
        "All that the client is told of it. Which there are depends on the blob's schema."
    )


@strawberry.type(description="A plugin or system add-on that the client is to have.")
class UpdateAddon:
    id: str = plain("Its id.")
    version: str = plain("Its version.")
    file: UpdateFile = plain("Its file.")


@strawberry.type(description="How one rule fared in an update check.")
class RuleVerdict:
    rule_id: strawberry.ID | None = plain(
        "The rule's number; null for one that a previewed change would make."
    )
    rule: RuleValues = plain("What the rule says.")
    won: bool = plain("Whether it is the first that matches.")

    @computed("The first condition that the client fails, such as `channel`; null if the rule matches.")
    @staticmethod
    def failed_field(root: Any) -> str | None:
        return to_camel_case(root.failed_field) if root.failed_field else None


@strawberry.type(description="What a client is offered, and why.")
class UpdateCheck:
    outcome: UpdateOutcome = plain("How the check ended.")
    rule_id: strawberry.ID | None = plain("The winning rule's number.")
    rule_data_version: int | None = plain(
        "That rule's version; null if a previewed change made or changed it."
    )
    release_name: str | None = plain("The release that the rule gave this client.")
    update: Update | None = plain("The application's update, if one is offered.")
    addons: list[UpdateAddon] | None = plain(
        "The add-ons that the client is to have, if the release is of add-ons."
    )
    addons_revision: str | None = plain("The revision of that set of add-ons.")
    verdicts: list[RuleVerdict] = link(
        checking.verdicts,
        description="Every rule of the product, in the order in which they are tried. Needs signing in.",
    )


@strawberry.type
class UpdateQueries:
    @computed(
        "Ask for an update as a client does. No sign-in is needed, even if the installation is private."
    )
    async def update_check(
        self,
        info: Info,
        client: Annotated[UpdateClient, about("The client.")],
        draw: Annotated[
            UpdateDraw, about("Which side of the winning rule's rate it falls on.")
        ] = UpdateDraw.RANDOM,
        as_if_enacted: Annotated[
            strawberry.ID | None,
            about("Answer as if this pending scheduled change were enacted. Needs signing in."),
        ] = None,
    ) -> UpdateCheck:
        check: UpdateCheck = cast(
            Any,
            await checking.check(
                info.context, Client(**vars(client)), checking.Draw(draw.name), as_if_enacted
            ),
        )
        return check
