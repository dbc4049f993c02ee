"""An update check: which rule wins, what it offers, and why."""

import random
from dataclasses import dataclass, field, replace
from enum import StrEnum
from types import SimpleNamespace
from typing import Any, NamedTuple

from db.changes import scheduled
from db.changes.store import State
from resolvers.changes.editing import planned_state
from resolvers.context import Context
from resolvers.errors import invalid
from resolvers.releases import blobs
from resolvers.rules.conditions import fallback_channel, parse_version
from resolvers.updates import offers
from resolvers.updates.catalog import Blob, Catalog
from resolvers.updates.matching import Client, mismatch, winner
from resolvers.values import as_id


class Outcome(StrEnum):
    OFFERED = "OFFERED"
    SHUT_OFF = "SHUT_OFF"
    NO_RULE = "NO_RULE"
    NO_RELEASE = "NO_RELEASE"
    HELD_BACK = "HELD_BACK"
    NO_BUILD = "NO_BUILD"
    UP_TO_DATE = "UP_TO_DATE"


class Draw(StrEnum):
    """Which side of a rule's background rate a client falls on."""

    RANDOM = "RANDOM"
    MAIN = "MAIN"
    FALLBACK = "FALLBACK"


@dataclass
class Check:
    catalog: Catalog = field(repr=False)
    client: Client
    outcome: Outcome = Outcome.NO_RULE
    rule: State | None = None
    release_name: str | None = None
    update: offers.Update | None = None
    addons: list[offers.Addon] | None = None
    addons_revision: str | None = None

    @property
    def rule_id(self) -> int | None:
        return self.rule["id"] if self.rule else None

    @property
    def rule_data_version(self) -> int | None:
        return self.rule.get("data_version") if self.rule else None


class Verdict(NamedTuple):
    rule_id: int | None
    rule: Any
    won: bool
    failed_field: str | None


async def check(context: Context, client: Client, draw: Draw, as_if_enacted: str | None) -> Check:
    if parse_version(client.version) is None:
        raise invalid("version", f"{client.version[:50]!r} is not a version like 42.0 or 43.0b2.")
    catalog = await context.catalogs.current(context.database)
    if as_if_enacted is not None:
        catalog = await _with_change(context, catalog, as_if_enacted)
    result, blob = await _choose(catalog, client, draw)
    if blob is not None:
        await _fill(result, blob, draw)
    return result


async def verdicts(context: Context, result: Check) -> list[Verdict]:
    context.require_sign_in("read rules")
    return [
        Verdict(
            rule["id"],
            SimpleNamespace(**rule, product_name=rule["product"]),
            rule is result.rule,
            await mismatch(result.catalog, rule, result.client),
        )
        for rule in result.catalog.rules_of(result.client.product)
    ]


async def _choose(catalog: Catalog, client: Client, draw: Draw) -> tuple[Check, Blob | None]:
    result = Check(catalog, client)
    if any(
        (client.product, each) in catalog.shutoffs
        for each in (client.channel, fallback_channel(client.channel))
    ):
        result.outcome = Outcome.SHUT_OFF
        return result, None
    if rule := await winner(catalog, client):
        gets_main = draw is Draw.MAIN or (
            draw is Draw.RANDOM and random.randrange(100) < rule["background_rate"]
        )
        result.rule = rule
        result.release_name = rule["mapping"] and rule["mapping" if gets_main else "fallback_mapping"]
        result.outcome = (
            Outcome.HELD_BACK if rule["mapping"] and not result.release_name else Outcome.NO_RELEASE
        )
    return result, await catalog.blob(result.release_name) if result.release_name else None


async def _fill(result: Check, blob: Blob, draw: Draw) -> None:
    client, schema, update_type = result.client, blob["schema_version"], (result.rule or {})["update_type"]
    result.outcome = Outcome.NO_BUILD
    if schema in blobs.APPLICATIONS:
        build = offers.Build(blob, client)
        if build.exists and build.is_newer():
            result.update = await build.update(result.catalog, update_type, force=draw is Draw.MAIN)
        elif build.exists:
            result.outcome = Outcome.UP_TO_DATE
    elif schema == blobs.DESUPPORT:
        result.update = offers.desupport_notice(blob, client, update_type)
    elif schema == blobs.SUPERBLOB:
        parts = [
            (await _choose(result.catalog, replace(client, product=p), draw))[1]
            for p in blob.get("products", ())
        ]
        parts += [await result.catalog.blob(name) for name in blob.get("blobs", ())]
        result.addons = [addon for part in parts if part for addon in offers.addons(part, client)]
        result.addons_revision = str(blob["revision"]) if "revision" in blob else None
    else:
        addons = list(offers.addons(blob, client))
        # An empty list tells a client to remove its system add-ons, so it is sent only on purpose.
        if addons or schema == blobs.PLUGINS or blob.get("uninstall"):
            result.addons = addons
    if result.update is not None or result.addons is not None:
        result.outcome = Outcome.OFFERED


async def _with_change(context: Context, catalog: Catalog, change_id: str) -> Catalog:
    """The catalog as it would be with a pending change enacted."""
    context.require_sign_in("preview a scheduled change")
    async with context.database.connection() as conn:
        change = await scheduled.STORE.get(conn, {"id": as_id(change_id)})
    if change is None or change["complete"]:
        raise invalid("as_if_enacted", f"There is no pending scheduled change {change_id!r}.")
    planned, stays = planned_state(change), change["change_type"] != "delete"
    rules, shutoffs, known_blobs = catalog.rules, dict(catalog.shutoffs), dict(catalog.blobs)
    if change["kind"] == "rule":
        rules = [rule for rule in rules if rule["id"] != planned["id"]] + [planned] * stays
    elif change["kind"] == "release":
        known_blobs[planned["name"]] = planned["blob"] if stays else None
    elif change["kind"] == "shutoff":
        shutoffs.pop((planned["product"], planned["channel"]), None)
        shutoffs |= {(planned["product"], planned["channel"]): planned} if stays else {}
    return Catalog(catalog.database, rules, shutoffs.values(), known_blobs)
