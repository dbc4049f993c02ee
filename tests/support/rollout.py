"""A synthetic rollout of Lantern 2.0 to a quarter of its users, with 1.0 as the fallback."""

import itertools
from datetime import UTC, datetime, timedelta

from tests.support import rows
from tests.support.balrog import app_release

_numbers = itertools.count()


def day(age=0):
    return (datetime.now(UTC).date() - timedelta(age)).isoformat()


def start(site, counted=True):
    site.load("releases", [app_release("1.0"), app_release("2.0")])
    site.load(
        "rules", [rows.rule(1, mapping="Lantern-2.0", fallbackMapping="Lantern-1.0", backgroundRate=25)]
    )
    if counted:
        site.load("adu", [rows.users(day(1), 1000), rows.users(day(1), 3000, version="1.0")])


def crash(site, new, old, age=1, **fields):
    versions = ["2.0"] * new + ["1.0"] * old
    site.load(
        "crashes",
        [rows.crash(next(_numbers), version=v, date_processed=day(age), **fields) for v in versions],
    )
