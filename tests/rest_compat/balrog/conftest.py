import pytest

from tests.support.balrog import Balrog


@pytest.fixture
def api(admin):
    return Balrog(admin)


@pytest.fixture
def qa(site):
    """Two holders of the role qa."""
    return [Balrog(site.user(login, "rule", roles=["qa"])) for login in ("qa1", "qa2")]
