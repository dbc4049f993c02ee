import asyncio
import json
import zipfile

import pytest
from alembic import command

from db import backup
from db.database import Database
from db.migrate import alembic_config
from db.tables import metadata
from tests.db import test_external_postgres as external
from tests.importers.test_attachments import EVERY_BYTE
from tests.support import rows
from tests.support.postgres import run_sql
from tests.support.process import eventually
from tests.support.site import Caller, Site

port = external.port
MANIFEST = "shipgraph-backup.json"
ADVICE = "Point SHIPGRAPH_DATABASE_URL or SHIPGRAPH_DATA_DIR at an empty one. Nothing was restored."
TABLES = "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
CONSTRAINTS = "SELECT conname FROM pg_constraint WHERE contype = 'f' ORDER BY 1"


def everything(url):
    parts = (f"SELECT '{name}', to_jsonb(t)::text FROM {name} t" for name in metadata.tables)
    return sorted(run_sql(url, " UNION ALL ".join(parts)))


@pytest.fixture
def empty(postgres, tmp_path):
    with postgres.scratch() as url, Site(url, tmp_path) as site:
        yield site


@pytest.fixture
def saved(site, admin):
    """A backup of a site that has been used."""
    site.command("user", "add", "typist", "--password-stdin", stdin="correct horse battery")
    site.load(
        "crashes", [rows.crash(1, dump="a\tb\\N\r\n"), rows.crash(2, date_processed="2023-12-31T23:59:59Z")]
    )
    site.load("feedback", [rows.feedback("Tabs keep freezing", email="a@example.org")])
    site.load("bugs", [rows.bug(5, groups=["staff"], comments=[{"text": "Seen", "time": "2024-03-01"}])])
    file = {"data": EVERY_BYTE, "file_name": "a.bin", "summary": "Bytes", "content_type": "application/x"}
    assert admin.post("/rest/bug/5/attachment", json=file).json() == {"ids": [1]}
    assert admin.put("/rest/bug/5", json={"priority": "P1"}).status_code == 200
    sent = site.anonymous.post(
        "/submit",
        data={"ProductName": rows.PRODUCT, "Version": "2.0"},
        files={"upload_file_minidump": bytes(range(256))},
    )
    uuid = sent.text.strip().removeprefix("CrashID=bp-")
    eventually(lambda: admin.query("query ($uuid: String!) { crash(uuid: $uuid) { uuid } }", uuid=uuid))
    site.load("releases", [rows.release()])
    site.load("rules", [rows.rule(7), rows.rule(9)])
    assert admin.put("/rules/7", json={"backgroundRate": 5, "data_version": 1}).status_code == 200
    assert admin.delete("/rules/9?data_version=1").status_code == 200
    path = site.folder / "all.backup"
    site.command("backup", path)
    return path


def rewritten(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members[MANIFEST])
    change(manifest["contents"], members)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (members | {MANIFEST: json.dumps(manifest)}).items():
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize("was_started", [False, True])
def test_a_restored_site_is_the_same_and_goes_on_working(site, admin, saved, empty, was_started):
    if was_started:
        empty.command("user", "list")

    empty.command("restore", saved)

    assert saved.stat().st_mode & 0o777 == 0o600
    assert everything(empty.url) == everything(site.url)
    assert run_sql(empty.url, CONSTRAINTS) == run_sql(site.url, CONSTRAINTS)
    again = Caller(empty, admin.key)
    for history in ("/rules/7/revisions", "/rest/bug/5/history"):
        assert again.get(history).raise_for_status().json() == admin.get(history).json()
    assert again.get("/rest/bug/attachment/1").json()["attachments"]["1"]["data"] == EVERY_BYTE
    assert empty.anonymous.get("/rules", auth=("typist", "correct horse battery")).status_code == 200
    found = again.column('{ feedback(filter: {search: "freeze"}) { nodes { email } } }')
    assert found == ["a@example.org"]
    assert again.post("/rules", json=rows.rule(None)).text == "10"  # not the deleted rule's id
    empty.load("crashes", [rows.crash(3)])
    assert run_sql(empty.url, "SELECT id FROM crashes ORDER BY 1") == [(1,), (2,), (3,), (4,)]


def test_a_backup_is_of_one_moment(site, empty, monkeypatch):
    site.load("crashes", [rows.crash(1)])
    before, copy_out = everything(site.url), backup.copy_out

    async def copy_while_others_write(conn, table, *more):
        if table == "crashes":
            await asyncio.to_thread(
                site.load, "crashes", [rows.crash(2, date_processed="2020-01-01", product="New")]
            )
        return await copy_out(conn, table, *more)

    monkeypatch.setattr(backup, "copy_out", copy_while_others_write)
    site.command("backup", site.folder / "a")
    empty.command("restore", site.folder / "a")

    assert everything(empty.url) == before != everything(site.url)


def test_a_backup_goes_through_a_pipe(site, empty):
    site.load("crashes", [rows.crash(1)])

    empty.command("restore", "-", stdin=site.attempt("backup", "-").stdout_bytes)

    assert everything(empty.url) == everything(site.url)


def test_only_an_empty_database_is_restored_into(site, saved, empty):
    before = everything(site.url)
    run_sql(empty.url, "CREATE TABLE invoices ()")

    assert site.refusal("restore", saved) == [f"The database is not empty. {ADVICE}"]
    assert empty.refusal("restore", saved) == [
        f"The database is not empty: it has the table invoices. {ADVICE}"
    ]
    assert everything(site.url) == before
    assert run_sql(empty.url, TABLES) == [("invoices",)]


def test_a_bad_backup_restores_nothing(saved, empty):
    whole = saved.read_bytes()
    changes = {
        "from a newer shipgraph (migration 9999)": lambda contents, _: contents.update(migration="9999"),
        "it has 0 rows of rules": lambda _, members: members.update({"tables/rules.tsv": b""}),
        "The database refused the backup": lambda _, members: members.update({"tables/rules.tsv": b"x\n"}),
        "is damaged": lambda _, members: members.pop("tables/rules.tsv"),
        "tables are not those": lambda contents, _: contents["partitions"][0].update(bounds="; SELECT 1"),
    }
    for fault, change in changes.items():
        saved.write_bytes(whole)
        assert fault in empty.refusal("restore", rewritten(saved, change))[0]

    assert empty.refusal("restore", empty.file(whole[:-100], "cut")) == [
        "cut is damaged, or was not made by `shipgraph backup`. Nothing was restored."
    ]
    assert run_sql(empty.url, TABLES) == []


def test_an_older_backup_is_migrated(site, empty, tmp_path):
    async def make_the_first_tables():
        database = Database(empty.url)
        async with database.transaction() as conn:
            await conn.run_sync(lambda sync: command.upgrade(alembic_config(sync), "0001"))
        await database.close()

    asyncio.run(make_the_first_tables())
    columns = {name: [] for (name,) in run_sql(empty.url, TABLES) if name != "alembic_version"}
    columns["roles"] = ["id", "username", "role"]  # with no data_version yet
    contents = {"migration": "0001", "columns": columns, "partitions": [], "sequences": {"roles_id_seq": 4}}
    contents["rows"] = dict.fromkeys(columns, 0) | {"roles": 1}
    with zipfile.ZipFile(tmp_path / "old", "w") as archive:
        archive.writestr(MANIFEST, json.dumps({"taken": "2024-03-10T12:00:00Z", "contents": contents}))
        for name in columns:
            archive.writestr(f"tables/{name}.tsv", "4\tops\treleng\n" if name == "roles" else "")

    site.command("restore", tmp_path / "old")

    assert run_sql(site.url, "SELECT id, role, data_version FROM roles") == [(4, "releng", 1)]
    assert set(run_sql(site.url, TABLES)) == {(name,) for name in (*metadata.tables, "alembic_version")}


@external.pytestmark
def test_the_move_to_an_external_database_and_back(site, saved, empty, port, tmp_path):
    outside = Site(f"postgres://app:p%40ss%20word@127.0.0.1:{port}/app?sslmode=require", tmp_path)

    outside.command("restore", saved)
    outside.command("backup", tmp_path / "back")
    empty.command("restore", tmp_path / "back")

    assert everything(outside.url) == everything(empty.url) == everything(site.url)
    for kind in ("bugs", "permissions", "crashes"):
        assert outside.command("export", kind, "-") == site.command("export", kind, "-")
