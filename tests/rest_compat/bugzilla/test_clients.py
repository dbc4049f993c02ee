"""Real Bugzilla clients, unmodified, against a real server."""

import io
import subprocess
import sys
from pathlib import Path

import bugzilla
import pytest

from tests.support.process import Processes
from tests.support.tracker import ADMIN, ANA, PLACE

PASSWORD = "lamp oil and string"


@pytest.fixture(scope="module")
def url(tracker, tmp_path_factory):
    tracker.admin.send("PUT", f"user/{ANA}", {"password": PASSWORD})
    with Processes(tmp_path_factory.mktemp("server")) as processes, pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1")
        yield f"{processes.serve(SHIPGRAPH_DATABASE_URL=tracker.site.url).url}/rest"


def test_python_bugzilla(url):
    client = bugzilla.Bugzilla(url, configpaths=[], use_creds=False)
    assert not client.logged_in
    with pytest.raises(bugzilla.BugzillaError, match="username or password"):
        client.login(ANA, "a wrong guess")
    client.login(ANA, PASSWORD, restrict_login=True)
    assert client.logged_in

    bug = client.createbug(
        client.build_createbug(**PLACE, summary="Glass cracks", description="When cold", alias="glass")
    )
    client.update_bugs(
        [bug.id], client.build_update(status="ASSIGNED", keywords_add="perf", cc_add=[ADMIN], comment="Mine")
    )
    file = client.attachfile(
        bug.id, io.BytesIO(b"\x00\xff"), "A shard", file_name="shard.bin", content_type="image/png"
    )

    found = client.query(
        client.build_query(product="Lantern", short_desc="cracks", keywords=["perf"], reporter=ANA)
    )
    assert [(each.id, each.status, each.cc) for each in found] == [(bug.id, "ASSIGNED", [ADMIN])]
    assert [each["text"] for each in client.getbug("glass").getcomments()] == [
        *("When cold", "Mine"),
        f"Created attachment {file}\nA shard",
    ]
    assert client.openattachment(file).read() == b"\x00\xff"
    assert client.getcomponents("Lantern") == ["Wick"]
    assert client.getuser(ANA).groupnames == ["editbugs", "security"]
    client.logout()


def test_the_bugzilla_command(url, tmp_path):
    def run(*words, stdin=""):
        command = [Path(sys.executable).with_name("bugzilla"), "--bugzilla", url, *map(str, words)]
        environment = {"HOME": str(tmp_path), "no_proxy": "127.0.0.1"}
        done = subprocess.run(
            command, input=stdin, capture_output=True, text=True, cwd=tmp_path, env=environment
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout.strip()

    run("login", ANA, PASSWORD)
    bug = run("new", "-p", "Lantern", "-c", "Wick", "-v", "2.0", "-t", "Smoky", "-l", "At night", "--ids")
    run("modify", bug, "--priority", "P1", "--comment", "Urgent")
    file = run(
        "attach", "--file", "notes.txt", "--description", "Notes", bug, stdin="Smells of smoke"
    ).split()[2]
    run("attach", "--get", file)

    assert (
        run("query", "-t", "smoky", "-l", "urgent", "--outputformat", "%{id} %{priority} %{creator}")
        == f"{bug} P1 {ANA}"
    )
    assert (tmp_path / "notes.txt").read_text() == "Smells of smoke"


def test_bugsy(url, tracker):
    bugsy = pytest.importorskip("bugsy", reason="bugsy needs six, but does not declare it")
    for wrong in ({"username": ANA, "password": "a wrong guess"}, {"username": ANA, "api_key": "wrong"}):
        with pytest.raises(bugsy.LoginException):
            bugsy.Bugsy(**wrong, bugzilla_url=url)
    assert bugsy.Bugsy(username=ANA, api_key=tracker.ana.caller.key, bugzilla_url=url).authenticated
    client = bugsy.Bugsy(username=ANA, password=PASSWORD, bugzilla_url=url)

    new = bugsy.Bug(**PLACE, summary="Hinge squeaks")
    new.add_comment("When opened")
    client.put(new)
    bug = client.get(new.id)
    bug.status, bug.keywords = "ASSIGNED", ["hang"]
    client.put(bug)
    bug.add_comment("Oiled")
    bug.get_comments()[1].add_tags("fixed")
    bug.add_attachment(
        bugsy.Attachment(client, data="bG9n", file_name="a.log", summary="Log", content_type="text/plain")
    )
    [file] = bug.get_attachments()
    file.summary = "Sound log"
    file.update()

    [found] = client.search_for.keywords("hang").summary("squeaks").search()
    assert (found.id, found.status) == (new.id, "ASSIGNED")
    assert [(each.text, each.tags) for each in found.get_comments()[:2]] == [
        ("When opened", set()),
        ("Oiled", {"fixed"}),
    ]
    assert [(each.summary, each.data) for each in found.get_attachments()] == [("Sound log", "bG9n")]
