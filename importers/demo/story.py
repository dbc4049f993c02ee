"""The demo's synthetic story, as rows to import.

Lantern 2.0 is healthy. Lantern 2.1 has reached a quarter of its users, and crashes when a tab is restored.
The same seed gives the same rows on any day; only their dates move.
"""

import hashlib
import random
import uuid
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from typing import Any, NamedTuple, TypeAlias

from importers.demo import texts

Row: TypeAlias = dict[str, Any]
Rows: TypeAlias = dict[str, list[Row]]

PRODUCT = "Lantern"
_SEED = 2015
_DAYS = 28
_ROLLOUT_DAYS = 6
_USERS = 40_000
_SYSTEMS = {
    ("Windows NT", "Windows", "10.0.19045"): 70,
    ("Mac OS X", "OS X", "14.5"): 20,
    ("Linux", "Linux", "6.8"): 10,
}
_TARGETS = ("WINNT_x86_64-msvc", "Darwin_aarch64-gcc3", "Linux_x86_64-gcc3")


class Version(NamedTuple):
    name: str
    age: int  # days since it came out
    crashes_per_100_users: float
    happy_share: float
    signatures: dict[str, int]

    @property
    def release(self) -> str:
        return f"{PRODUCT}-{self.name}-build1"

    def build_id(self, today: date) -> str:
        return f"{today - timedelta(self.age + 1):%Y%m%d}093000"


HEALTHY = Version("2.0", 42, 0.25, 0.7, texts.USUAL_SIGNATURES)
TROUBLED = Version("2.1", _ROLLOUT_DAYS - 1, 0.8, 0.25, texts.USUAL_SIGNATURES | {texts.NEW_SIGNATURE: 220})


def measurements(today: date, now: datetime) -> Rows:
    """What the users' machines reported."""
    chance = random.Random(_SEED)
    rows: Rows = {
        "versions": [_version(v, today) for v in (HEALTHY, TROUBLED)],
        "adu": [],
        "crashes": [],
        "feedback": [],
    }
    for age in reversed(range(_DAYS)):
        start = datetime.combine(today - timedelta(age), time.min, UTC)
        length = min(timedelta(1), max(now - start, timedelta(seconds=1)))  # nothing lies in the future
        updated = _USERS // 4 if age < _ROLLOUT_DAYS else 0
        for version, usual_users in ((HEALTHY, _USERS - updated), (TROUBLED, updated)):
            users = round(usual_users * chance.uniform(0.95, 1.05))
            rows["adu"] += _active_users(version, start.date(), users)
            for _ in range(round(users * version.crashes_per_100_users / 100 * chance.uniform(0.85, 1.15))):
                rows["crashes"].append(_crash(chance, version, today, start + length * chance.random()))
            for _ in range(round(users * (1.2 - version.happy_share) / 1000)):
                said = _feedback(chance, version, start + length * chance.random())
                rows["feedback"].append(said | {"id": len(rows["feedback"]) + 1})
    return rows


def decisions(today: date) -> Rows:
    """What the team did."""
    rule = {"product": PRODUCT, "priority": 100, "mapping": TROUBLED.release}
    return {
        "releases": [_release(version, today) for version in (HEALTHY, TROUBLED)],
        "rules": [
            rule
            | {
                "rule_id": 1,
                "alias": "lantern-release",
                "channel": "release",
                "backgroundRate": 25,
                "fallbackMapping": HEALTHY.release,
                "comment": "Staged rollout of 2.1",
            },
            rule | {"rule_id": 2, "alias": "lantern-beta", "channel": "beta", "backgroundRate": 100},
        ],
        "bugs": [_bug(number, bug, today) for number, bug in enumerate(texts.BUGS, 101)],
    }


def _version(version: Version, today: date) -> Row:
    start = today - timedelta(version.age)
    days = {"start_date": start.isoformat(), "end_date": (start + timedelta(weeks=18)).isoformat()}
    return {"product": PRODUCT, "version": version.name, "is_featured": True, **days}


def _active_users(version: Version, day: date, users: int) -> Iterator[Row]:
    for (os_name, _, _), percent in _SYSTEMS.items() if users else ():
        yield {
            "date": day.isoformat(),
            "product_name": PRODUCT,
            "product_version": version.name,
            "product_os_platform": os_name,
            "adu_count": users * percent // 100,
        }


def _pick(chance: random.Random, weights: dict[Any, int]) -> Any:
    return chance.choices(list(weights), list(weights.values()))[0]


def _crash(chance: random.Random, version: Version, today: date, moment: datetime) -> Row:
    signature, (os_name, _, os_version) = _pick(chance, version.signatures), _pick(chance, _SYSTEMS)
    is_new = signature == texts.NEW_SIGNATURE
    return {
        "uuid": str(uuid.UUID(int=chance.getrandbits(128), version=4)),
        "date_processed": moment.isoformat(),
        "client_crash_date": (moment - timedelta(seconds=chance.randint(2, 90))).isoformat(),
        "product": PRODUCT,
        "version": version.name,
        "build": version.build_id(today),
        "signature": signature,
        "os_name": os_name,
        "os_version": os_version,
        "cpu_name": "arm64" if os_name == "Mac OS X" else "amd64",
        "reason": "EXCEPTION_ACCESS_VIOLATION_READ" if os_name == "Windows NT" else "SIGSEGV",
        "uptime": chance.randint(2, 40 if is_new else 30_000),
        "install_age": chance.randint(3600, 86_400 * (version.age + 1)),
        "addons": [["tab-groups@example.org", "3.2"]] if chance.random() < (0.8 if is_new else 0.1) else [],
        "user_comments": chance.choice(texts.NEW_COMPLAINTS) if is_new and chance.random() < 0.1 else None,
    }


def _feedback(chance: random.Random, version: Version, moment: datetime) -> Row:
    happy = chance.random() < version.happy_share
    complaints = texts.NEW_COMPLAINTS if version is TROUBLED and chance.random() < 0.8 else texts.COMPLAINTS
    return {
        "created": moment.isoformat(),
        "product": PRODUCT,
        "version": version.name,
        "happy": happy,
        "description": chance.choice(texts.PRAISE if happy else complaints),
        "platform": _pick(chance, _SYSTEMS)[1],
        "locale": _pick(chance, {"en-US": 7, "en-GB": 2, "en-CA": 1}),
    }


def _release(version: Version, today: date) -> Row:
    def platform(target: str) -> Row:
        url = f"https://downloads.example.org/lantern/{version.name}/{target}.mar"
        patch = {
            "from": "*",
            "fileUrl": url,
            "filesize": 61_000_000,
            "hashValue": hashlib.sha512(url.encode()).hexdigest(),
        }
        return {"buildID": version.build_id(today), "locales": {"en-US": {"completes": [patch]}}}

    blob = {
        "name": version.release,
        "schema_version": 6,
        "hashFunction": "sha512",
        "appVersion": version.name,
        "displayVersion": version.name,
        "platforms": {target: platform(target) for target in _TARGETS},
    }
    return {"name": version.release, "product": PRODUCT, "blob": blob}


def _bug(number: int, bug: texts.Bug, today: date) -> Row:
    filed = f"{today - timedelta(bug.age)}T10:00:00Z"
    return {
        "id": number,
        "product": PRODUCT,
        "component": bug.component,
        "version": (TROUBLED if bug.signature == texts.NEW_SIGNATURE else HEALTHY).name,
        "summary": bug.summary,
        "status": bug.status,
        "severity": bug.severity,
        "keywords": ["crash"],
        "creation_time": filed,
        "creator": "crash-triage@example.org",
        "assigned_to": f"{bug.component.lower()}-team@example.org",
        "cf_crash_signature": f"[@ {bug.signature}]",
        "comments": [{"text": bug.description, "creator": "crash-triage@example.org", "time": filed}],
    }
