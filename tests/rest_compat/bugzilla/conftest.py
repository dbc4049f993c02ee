import pytest

from tests.support.tracker import Tracker


@pytest.fixture(scope="module")
def tracker(shared_site):
    """Shared by a module's tests, each of which files bugs of its own."""
    return Tracker(shared_site)
