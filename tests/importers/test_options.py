"""Dry runs, skipped rows, pipes and interruptions."""

import gzip
import json
import subprocess

import pytest

from tests.support import rows
from tests.support.postgres import run_sql
from tests.support.process import COMMAND, eventually

UUIDS = "{ crashes { nodes { uuid } } }"
COUNT = "{ crashes { totalCount } }"


def lines(*given):
    return "".join(json.dumps(row) + "\n" for row in given)


def test_a_dry_run_counts_and_uses_up_not_even_an_id(site):
    site.load("products", [{"product_name": rows.PRODUCT}])

    told = site.command(
        "import", "feedback", site.file([rows.feedback(id=500), rows.feedback()]), "--dry-run"
    )

    assert told.endswith("rows.jsonl: would import 2 rows of feedback.\n")
    site.anonymous.post("/api/v1/feedback/", json=rows.feedback("Posted"))
    assert site.anonymous.column("{ feedback { nodes { id } } }") == ["1"]


def test_a_dry_run_finds_what_an_import_would(site):
    path = site.file([rows.rule(1, alias="main"), rows.rule(2, alias="main")])

    assert (
        site.refusal("import", "rules", path, "--dry-run")
        == site.refusal("import", "rules", path)
        == [
            "rows.jsonl, line 2, alias: Rule 1 already has this alias.",
            "Nothing of rows.jsonl was stored.",
        ]
    )


def test_skipped_json_rows_are_written_with_their_faults(site):
    bad = rows.crash(2, version=None)
    path = site.file(lines(rows.crash(1), bad) + "{broken\n" + lines(rows.crash(3)))

    told = site.command("import", "crashes", path, "--skip-bad-rows")

    assert told == f"{path}: imported 2 rows of crashes, and skipped 2: see {path}.rejects.jsonl.\n"
    assert site.anonymous.column(UUIDS) == ["crash-3", "crash-1"]
    assert (site.folder / "rows.jsonl.rejects.jsonl").read_text() == (
        lines(bad | {"shipgraph_fault": "line 2, version: This field is required."}) + "{broken\n"
    )


def test_even_a_broken_first_line_can_be_skipped(site):
    site.command("import", "crashes", site.file('ct": "A"}\n' + lines(rows.crash(1))), "--skip-bad-rows")

    assert site.anonymous.column(UUIDS) == ["crash-1"]


def test_skipped_table_rows_can_be_mended_and_imported(site):
    content = 'uuid;date_processed;product;version\na;2024-03-10;A;2.0\nb;soon;A;2.0\nc;2024-03-10;"A;2.0\n'
    rejects = site.folder / "left.csv"
    site.command("import", "crashes", site.file(content, "a.csv"), "--skip-bad-rows", "--rejects", rejects)
    assert site.anonymous.column(UUIDS) == ["a"]

    rejects.write_text(rejects.read_text().replace('"soon"', "2024-03-10").replace('"A;', "A;"))

    assert site.attempt("import", "crashes", rejects).stderr == ""
    assert site.anonymous.column(UUIDS) == ["c", "b", "a"]


def test_a_row_that_clashes_with_the_database_is_skipped_too(site):
    site.load("products", [{"product_name": rows.PRODUCT}])
    site.anonymous.post("/api/v1/feedback/", json=rows.feedback("Posted"))
    path = site.file(json.dumps([rows.feedback("Clash", id=1), rows.feedback("Free", id=2)]))

    site.command("import", "feedback", path, "--skip-bad-rows")

    assert site.anonymous.column("{ feedback { nodes { description } } }") == ["Posted", "Free"]
    assert json.loads((site.folder / "rows.jsonl.rejects.jsonl").read_text())["description"] == "Clash"


def test_nothing_is_stored_if_the_rejects_cannot_be_written(site):
    path = site.file([rows.crash(1), {}])

    assert site.refusal("import", "crashes", path, "--skip-bad-rows", "--rejects", site.folder / "no/x") == [
        "no/x cannot be written: No such file or directory. Name another place with --rejects."
    ]
    assert site.anonymous.column(UUIDS) == []


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_json_streams_from_standard_input(site, pack):
    site.command("import", "crashes", "-", stdin=pack(lines(*map(rows.crash, range(1500))).encode()))

    assert site.anonymous.query(COUNT) == {"totalCount": 1500}


def test_a_killed_import_leaves_nothing_and_can_be_run_again(site, processes):
    content = lines(*map(rows.crash, range(7000))).encode()
    environment = processes.environment | {"SHIPGRAPH_DATABASE_URL": site.url}
    writing = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND backend_xid IS NOT NULL"
    with subprocess.Popen(
        [*COMMAND, "import", "crashes", "-"], stdin=subprocess.PIPE, env=environment
    ) as first:
        first.stdin.write(content)
        first.stdin.flush()
        eventually(lambda: run_sql(site.url, writing))
        first.kill()
    assert site.anonymous.query(COUNT) == {"totalCount": 0}

    site.command("import", "crashes", "-", stdin=content)

    assert site.anonymous.query(COUNT) == {"totalCount": 7000}


@pytest.mark.parametrize(
    ("flags", "fault"),
    [
        (("--encoding", "hex"), "'hex' is no encoding."),
        (("--timezone", "Mars"), "'Mars' is no time zone."),
        (("--rejects", "x"), "--rejects goes with --skip-bad-rows and one file."),
    ],
)
def test_a_bad_flag_is_named(site, flags, fault):
    assert site.refusal("import", "crashes", site.file([]), *flags)[0].startswith(fault)
