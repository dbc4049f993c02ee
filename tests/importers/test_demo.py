import asyncio
from datetime import UTC, datetime, timedelta

from db.database import Database
from importers.demo import load_demo
from tests.support import rows
from tests.support.site import Caller

STORY = """{ rule(id: "lantern-release") {
    backgroundRate release { ...Health } fallbackRelease { ...Health }
} }
fragment Health on Release { health {
    crashCount crashesPer100Users happyCount sadCount topCrashers(first: 1) { isNew signature { bugs { id } } }
} }"""


def demo_admin(site, days_ago=0):
    async def load():
        database = Database(site.url)
        key = await load_demo(database, datetime.now(UTC).date() - timedelta(days_ago))
        await database.close()
        return key

    return Caller(site, asyncio.run(load()))


def test_the_demo_tells_of_a_bad_rollout(site):
    rule = demo_admin(site).query(STORY)

    new, old = rule["release"]["health"], rule["fallbackRelease"]["health"]
    assert rule["backgroundRate"] == 25
    assert new["crashesPer100Users"] > 3 * old["crashesPer100Users"]
    assert new["topCrashers"] == [{"isNew": True, "signature": {"bugs": [{"id": "103"}]}}]
    assert (new["sadCount"] > new["happyCount"], old["sadCount"] > old["happyCount"]) == (True, False)


def test_an_old_demo_moves_up_to_today(site, shared_site):
    demo_admin(site, days_ago=3)

    assert demo_admin(site).query(STORY) == demo_admin(shared_site).query(STORY)


def test_the_demo_stays_out_of_other_data(site, processes):
    site.load("bugs", [rows.bug(1)])

    done = processes.run("serve", "--demo", "--port", 0, SHIPGRAPH_DATABASE_URL=site.url)

    assert done.returncode == 1
    assert done.stderr.startswith("shipgraph: This database holds other data, so the demo stays out.")
    assert site.anonymous.query("{ crashes { totalCount } }") == {"totalCount": 0}
