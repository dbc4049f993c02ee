"""Which required signoffs apply to what."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

import db.releases
import db.rules
from db.accounts import ROLE_STORE
from db.changes.scheduled import REQUIREMENT_STORE
from db.changes.store import State
from db.database import Connection
from resolvers.rules.conditions import RELEASE_FIELDS, glob_matches


@dataclass(frozen=True)
class Safeguards:
    requirements: Sequence[State] = ()
    rules: Sequence[State] = ()
    bundles: Mapping[str, Sequence[str]] = field(default_factory=dict)
    holders: frozenset[tuple[str, str]] = frozenset()

    @classmethod
    async def load(cls, conn: Connection) -> Self:
        if not (requirements := await REQUIREMENT_STORE.all(conn)):
            return cls()
        holders = frozenset((each["username"].lower(), each["role"]) for each in await ROLE_STORE.all(conn))
        return cls(requirements, await db.rules.STORE.all(conn), await db.releases.bundles(conn), holders)

    def of_rule(self, rule: State) -> Iterator[State]:
        for each in self.requirements:
            is_its_product = each["channel"] is not None and rule["product"] in (None, each["product"])
            if is_its_product and glob_matches(rule["channel"] or "*", each["channel"]):
                yield each

    def of_release(self, name: str) -> Iterator[State]:
        """Those of the rules that name it, or that name a superblob which bundles it."""
        names = {name, *(bundle for bundle, parts in self.bundles.items() if name in parts)}
        for rule in self.rules:
            if any(rule[each] in names for each in RELEASE_FIELDS):
                yield from self.of_rule(rule)

    def of_channel(self, product: str, channel: str | None) -> Iterator[State]:
        return (
            each for each in self.requirements if (each["product"], each["channel"]) == (product, channel)
        )

    def of_permissions(self, products: Sequence[str] | None) -> Iterator[State]:
        return (
            r
            for r in self.requirements
            if r["channel"] is None and (not products or r["product"] in products)
        )

    def missing(self, required: Mapping[str, int], signoffs: Iterable[State]) -> dict[str, int]:
        """A signoff counts only while its giver holds the role."""
        given = [
            each["role"] for each in signoffs if (each["username"].lower(), each["role"]) in self.holders
        ]
        return {
            role: count - given.count(role) for role, count in required.items() if count > given.count(role)
        }


def counts_by_role(requirements: Iterable[State]) -> dict[str, int]:
    """For each role, the largest count that any of the requirements asks."""
    ordered = sorted(requirements, key=lambda each: (each["role"], each["signoffs_required"]))
    return {each["role"]: each["signoffs_required"] for each in ordered}
