import csv
import gzip
import json

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from db.tables import metadata
from importers import cells, loading
from importers.layout import Column
from tests.importers import strategies
from tests.importers.test_attachments import attachment
from tests.support import rows
from tests.support.postgres import run_sql

# Each kind's own tables. They are compared directly, so a column that an export forgets is found.
TABLES = {
    "products": "products",
    "versions": "versions",
    "builds": "builds",
    "adu": "active_users",
    "crashes": "crashes crash_counts",
    "bug-signatures": "bug_signatures",
    "bugs": "bugs bug_aliases bug_cc bug_groups bug_dependencies bug_comments bug_flags bug_history "
    "bug_attachments",
    "rules": "rules",
    "releases": "releases",
    "permissions": "permissions roles",
    "feedback": "feedback",
}
NUMBERING = ["id", "import_key", "product_id", "signature_id", "component_id", "version_id", "group_id"]


def stored(site, kind):
    """Without the ids that each database gives by itself; the export shows what they stand for."""
    found = []
    for table in map(metadata.tables.get, TABLES[kind].split()):
        people = [key.parent.name for key in table.foreign_keys if key.column.table.name == "accounts"]
        found.append(f"SELECT to_jsonb(t) - '{{{','.join(NUMBERING + people)}}}'::text[] FROM {table.name} t")
    return sorted(run_sql(site.url, " UNION ALL ".join(found)))


def exported(site, kind, *flags):
    return [json.loads(line) for line in site.command("export", kind, "-", *flags).split("\n")[:-1]]


@pytest.mark.parametrize("kind", loading.KINDS)
def test_export_then_import_gives_the_same_data(site, kind):
    def refill(path):
        emptied = "; ".join(f"DELETE FROM {table}" for table in TABLES[kind].split())
        run_sql(site.url, f"DO $$ BEGIN {emptied}; END $$")
        site.command("import", kind, path)
        return stored(site, kind), exported(site, kind, "--personal-data")

    site.load("products", [{"product_name": rows.PRODUCT}])

    @settings(max_examples=4, phases=[Phase.generate])  # shrinking would take many minutes
    @given(st.lists(strategies.KINDS[kind], min_size=8, max_size=8))
    def check(some):
        before = refill(site.file(some))
        assert all(before)
        files = [site.folder / name for name in ("out.jsonl.gz", "out.csv")]
        for path in files:
            site.command("export", kind, path, "--personal-data")
        for path in files:
            assert refill(path) == before

    check()


@given(strategies.text | st.text("'=-@ \t\na"))
def test_guarded_text_is_never_a_formula_and_reads_back(text):
    cell = cells.guarded(text)

    assert not cell.lstrip().startswith(("=", "+", "-", "@"))
    assert cells.reader(Column("comment", str, None), is_export=True)(cell) == text


def test_csv_has_formulas_as_text_and_numbers_as_numbers(site):
    site.load("crashes", [rows.crash(1, signature="@0x0", reason="=1+1", uptime=-5, build=20240301101500)])
    site.command("export", "crashes", site.folder / "a.CSV.gz")

    with gzip.open(site.folder / "a.CSV.gz", "rt", newline="") as text:
        [row] = csv.DictReader(text)
    assert [row[name] for name in ("signature", "reason", "uptime", "build", "date_processed")] == [
        "'@0x0", "'=1+1", "-5", "20240301101500", "2024-03-10T12:00:00Z",
    ]  # fmt: skip


def test_an_export_that_a_spreadsheet_saved_again_loses_its_guards(site):
    site.command("import", "bug-signatures", site.file("bug_id;signature\n1;'@0x0\n2;'@' sign\n", "a.csv"))

    assert [row["signature"] for row in exported(site, "bug-signatures")] == ["@0x0", "'@' sign"]


@pytest.mark.parametrize("kind", ["crashes", "feedback", "bugs", "bug-signatures"])
def test_personal_data_is_left_out_unless_asked_for(site, kind):
    me, when = "someone@secret.example.org", "2024-03-01"
    site.load("crashes", [rows.crash(1, email=me, url="secret", user_comments="secret")])
    site.load("feedback", [rows.feedback(email=me, url="example.org/secret", device="secret", mood="secret")])
    public = rows.bug(
        1,
        cc=[me],
        creator=me,
        cf_crash_signature="[@ Boom]",
        comments=[
            {"text": "secret", "time": when, "is_private": True},
            {"text": "", "time": when, "creator": me},
        ],
        flags=[{"name": "needinfo", "status": "?", "setter": me, "requestee": me}],
        attachments=[
            attachment(1, creator=me),
            attachment(2, summary="secret", is_private=True, flags=[{"name": "secret", "status": "+"}]),
        ],
        history=[
            {"who": me, "when": when, "changes": [{"field_name": "cc", "added": f"{me}, {me}"}]},
            {
                "when": when,
                "changes": [{"field_name": "attachments.description", "added": "secret", "attachment_id": 2}],
            },
        ],
    )
    site.load(
        "bugs", [public, rows.bug(2, summary="secret", groups=["staff"], cf_crash_signature="[@ secret]")]
    )

    [row] = exported(site, kind)
    assert "secret" not in json.dumps(row)
    assert "secret" in json.dumps(exported(site, kind, "--personal-data"))
    assert site.command("import", kind, site.file([row]), "--dry-run").endswith(f"1 row of {kind}.\n")


def test_a_failed_export_leaves_no_file(site):
    assert site.refusal("export", "rules", site.folder / "rules.xls") == [
        "End rules.xls in .jsonl or .csv, perhaps with .gz after it, or pass --format."
    ]
    assert site.refusal("export", "rules", site.folder / "no/rules.csv") == [
        "no/rules.csv cannot be written: No such file or directory."
    ]
    assert list(site.folder.iterdir()) == []
