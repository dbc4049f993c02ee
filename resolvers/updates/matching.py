"""Whether a rule matches a client."""

from dataclasses import dataclass

from db.changes.store import State
from resolvers.updates.catalog import Catalog
from resolvers.updates.conditions import first_failed, tests_of


@dataclass(slots=True)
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


async def winner(catalog: Catalog, client: Client) -> State | None:
    """The first rule that matches."""
    for rule, tests in catalog.serving(client.product, client.channel):
        if first_failed(tests, client) is None and await _admits(catalog, rule, client):
            return rule
    return None


async def mismatch(catalog: Catalog, rule: State, client: Client) -> str | None:
    """The first of the rule's conditions that the client fails, or None if it matches."""
    return first_failed(tests_of(rule), client) or (
        None if await _admits(catalog, rule, client) else "whitelist"
    )


async def _admits(catalog: Catalog, rule: State, client: Client) -> bool:
    if rule["whitelist"] is None:
        return True
    listed = client.imei and (await catalog.blob(rule["whitelist"]) or {}).get("whitelist")
    return {"imei": client.imei} in (listed or ())
