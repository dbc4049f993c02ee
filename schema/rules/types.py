"""Update rules."""

from enum import Enum

import strawberry

from resolvers import products
from resolvers.guards.managing import of_rule as guards_of_rule
from resolvers.releases import reading as releases
from resolvers.rules import reading
from schema import links
from schema.conditions import ALL_MUST_HOLD, IntRange
from schema.connections import Connection, paged
from schema.fields import link, lookup, optional, plain
from schema.versioned import RolloutGuard, pending_change, revisions


@strawberry.enum(description="How a client is to present an update.")
class UpdateType(Enum):
    MINOR = strawberry.enum_value("minor", description="Apply it quietly.")
    MAJOR = strawberry.enum_value("major", description="Ask the user first.")


@strawberry.type(
    description="What a rule says, or said, or is to say. A condition that is null matches every client."
)
class RuleValues:
    alias: str | None = plain("A name by which it can be found.")
    priority: int = plain("Higher wins.")
    background_rate: int = plain(
        "The percentage of clients that get `release`; the rest get `fallbackRelease`."
    )
    update_type: UpdateType = plain("How the client is to present the update.")
    comment: str | None = plain("Why the rule is there.")
    mapping: str | None = plain("The name of `release`.")
    fallback_mapping: str | None = plain("The name of `fallbackRelease`.")
    product_name: str | None = plain("Condition: the client's product.")
    channel: str | None = plain("Condition: its channel; `*` stands for any text.")
    version: str | None = plain("Condition: its version, such as `42.0`, `<43.0` or `41.0,42.0`.")
    build_id: str | None = plain("Condition: its build's id, perhaps after `<`, `<=`, `>` or `>=`.")
    build_target: str | None = plain("Condition: the platform that it was built for.")
    locale: str | None = plain("Condition: its locale is in this comma-separated list.")
    os_version: str | None = plain("Condition: its system's version contains an item of this list.")
    system_capabilities: str | None = plain("Condition: its hardware has an item of this list.")
    distribution: str | None = plain("Condition: the partner whose build it is.")
    dist_version: str | None = plain("Condition: the version of that partner's build.")
    header_architecture: str | None = plain("Condition: `Intel` or `PPC`.")
    whitelist: str | None = plain("Condition: the release of this name lists the device.")
    product: links.Product | None = link(products.by_name, "product_name", description="The product.")
    release: links.Release | None = link(
        releases.by_name, "mapping", description="What matching clients get."
    )
    fallback_release: links.Release | None = link(
        releases.by_name,
        "fallback_mapping",
        description="What they get while `backgroundRate` holds them back.",
    )


@strawberry.type(
    description="Which release to offer to which clients. Of the rules that match a client, the one of highest "
    "priority wins. A condition that is null matches every client."
)
class Rule(RuleValues):
    id: strawberry.ID = plain("The rule's number.")
    data_version: int = plain("1 when made, and one more with each change.")
    pending_change: links.ScheduledChange | None = pending_change("rule", "id")
    guards: list[RolloutGuard] = link(
        guards_of_rule, "id", description="Its guards, past and present, oldest first."
    )
    revisions: Connection[links.Revision] = revisions("rule", "id")


@strawberry.type(description="What a shutoff says, or said, or is to say.")
class ShutoffValues:
    product_name: str = plain("The product.")
    channel: str = plain("The channel. Its partners' `-cck-` channels are shut off with it.")
    comment: str | None = plain("Why.")


@strawberry.type(description="An emergency stop of all updates on one channel, whatever the rules say.")
class Shutoff(ShutoffValues):
    data_version: int = plain("The version to name when lifting it.")
    pending_change: links.ScheduledChange | None = pending_change("shutoff", "product", "channel")


@strawberry.input(description=f"Which shutoffs. {ALL_MUST_HOLD}")
class ShutoffFilter:
    product: str | None = optional("The product is exactly this.")
    channel: str | None = optional("The channel is exactly this.")


@strawberry.input(description=f"Which rules. {ALL_MUST_HOLD}")
class RuleFilter:
    ids: list[strawberry.ID] | None = optional("Rules' numbers.")
    product: str | None = optional("The rule's product is exactly this.")
    channel: str | None = optional("The rule's channel is exactly this.")
    serves_channel: str | None = optional(
        "A client on this channel meets the rule's channel, such as `release*`."
    )
    release: str | None = optional("Names this release as its mapping, fallback or whitelist.")
    background_rate: IntRange | None = optional("The percentage of clients that get the release.")


@strawberry.type
class RuleQueries:
    rule: Rule | None = lookup(
        reading.by_id_or_alias,
        "id",
        strawberry.ID,
        "Its number or alias.",
        description="One rule. Needs signing in.",
    )
    rules: Connection[Rule] = paged(
        reading.find, filter=RuleFilter, description="Update rules, highest priority first. Needs signing in."
    )
    shutoffs: Connection[Shutoff] = paged(
        reading.find_shutoffs,
        filter=ShutoffFilter,
        description="Channels that get no updates. Needs signing in.",
    )
