import shutil
import subprocess
import sys
import sysconfig
import zipfile

import pytest

from tests.support.process import ROOT
from web.vendor import ASSETS


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True
    )
    return next(folder.glob("*.whl"))


def test_the_demo_runs_from_the_wheel_alone(wheel, processes):
    target = processes.folder / "installed"
    zipfile.ZipFile(wheel).extractall(target)
    # -S leaves out the link to the checkout, and PYTHONPATH brings the dependencies back.
    libraries = f"{target}:{sysconfig.get_path('purelib')}"

    server = processes.serve("--demo", command=(sys.executable, "-S", "-m", "main"), PYTHONPATH=libraries)

    assert server.query("{ viewer { login } }") == {"data": {"viewer": {"login": "demo"}}}
    assert server.http.get("/api/v1/feedback/?max=2").json()["count"] == 2
    assert "ReleaseHealth" in server.http.get("/graphql", headers={"Accept": "text/html"}).text
    assert server.http.get("/static/graphiql.js").status_code == 200


@pytest.mark.skipif(not shutil.which("npm"), reason="needs Node")
def test_the_wheel_has_the_pages_scripts_but_not_their_packages(wheel):
    names = zipfile.ZipFile(wheel).namelist()

    assert {f"web/static/vendor/{asset.file.name}" for asset in ASSETS} <= set(names)
    assert [name for name in names if "node_modules" in name or name.startswith("tests")] == []
