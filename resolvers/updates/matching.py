"""Whether a rule matches a client."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from db.changes.store import State
from resolvers.rules import conditions
from resolvers.updates.catalog import Catalog


@dataclass(frozen=True)
class Client:
    """What a program tells of itself when it asks for an update."""

    product: str
    version: str
    build_id: str
    build_target: str
    locale: str
    channel: str
    os_version: str | None = None
    system_capabilities: str | None = None
    distribution: str | None = None
    dist_version: str | None = None
    header_architecture: str | None = None
    imei: str | None = None


def _os_matches(condition: str, os_version: str) -> bool:
    items = (
        [part.strip() for part in item.split("&&")] if "&&" in item else [item]
        for item in condition.split(",")
    )
    return any(all(part and part in os_version for part in parts) for parts in items)


def _has_capability(condition: str, capabilities: str) -> bool:
    return not {capabilities, *capabilities.split(",")}.isdisjoint(condition.split(","))


_MATCHERS: dict[str, Callable[[Any, Any], bool]] = {
    "channel": conditions.channel_matches,
    "version": conditions.version_matches,
    "build_id": conditions.build_id_matches,
    "build_target": operator.eq,
    "locale": conditions.locale_matches,
    "os_version": _os_matches,
    "system_capabilities": _has_capability,
    "distribution": operator.eq,
    "dist_version": operator.eq,
    "header_architecture": operator.eq,
}


async def mismatch(catalog: Catalog, rule: State, client: Client) -> str | None:
    """The first of the rule's conditions that the client fails, or None if it matches."""
    for field, matches in _MATCHERS.items():
        if (condition := rule[field]) is not None:
            given = getattr(client, field)
            if given is None or not matches(condition, given):
                return field
    if rule["whitelist"] is not None:
        listed = client.imei and (await catalog.blob(rule["whitelist"]) or {}).get("whitelist")
        if not listed or {"imei": client.imei} not in listed:
            return "whitelist"
    return None
