import asyncio
import os
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from db import embedded
from db.database import Database
from db.migrate import migrate
from tests.support.postgres import Postgres
from tests.support.process import Processes
from tests.support.site import Site

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile(
    "long", settings.get_profile("quick"), derandomize=False, max_examples=1000, print_blob=True
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

for name in [name for name in os.environ if name.startswith("SHIPGRAPH_")]:
    del os.environ[name]  # a developer's own database is not for testing on


def _open_folder():
    """Unlike under `tmp_path`, Postgres's user can get there when the tests run as root."""
    path = Path(tempfile.mkdtemp(prefix="shipgraph-test-"))
    path.chmod(0o755)
    yield path
    shutil.rmtree(path, ignore_errors=True)


folder = pytest.fixture(_open_folder, name="folder")
session_folder = pytest.fixture(_open_folder, name="session_folder", scope="session")


@pytest.fixture(scope="session")
def postgres(session_folder):
    async def prepare(url):
        database = Database(url)
        await migrate(database)
        await database.close()

    with embedded.running(session_folder / "data") as url:
        server = Postgres(url)
        server.run("ALTER SYSTEM SET fsync = off")
        server.run("SELECT pg_reload_conf()")
        asyncio.run(prepare(server.create("migrated")))
        yield server


def _site(postgres, tmp_path_factory):
    with postgres.scratch("migrated") as url, Site(url, tmp_path_factory.mktemp("site")) as site:
        yield site


site = pytest.fixture(_site, name="site")
shared_site = pytest.fixture(_site, name="shared_site", scope="module")  # for tests that only read


@pytest.fixture
def admin(site):
    return site.user("admin@example.org", "admin")


@pytest.fixture
def processes(folder):
    with Processes(folder) as started:
        yield started
