from tests.support import rows


def test_a_crash_is_read_in_any_years_names_and_loses_only_its_nuls(site):
    given = {
        "PluginName": "Fl\0ash",
        "cpu_arch": "arm",
        "addons": ["a@b:1.0", ["c", "2"]],
        "process_type": "parent",
    }
    site.load("crashes", [rows.crash(1, version="3.0a1", build=20240301000000, hangid="", **given)])

    assert site.anonymous.query(
        '{ crash(uuid: "crash-1") { pluginName cpuName addons { id version } processType isHang '
        "releaseChannel buildId } }"
    ) == {
        "pluginName": "Flash",
        "cpuName": "arm",
        "addons": [{"id": "a@b", "version": "1.0"}, {"id": "c", "version": "2"}],
        "processType": None,
        "isHang": False,
        "releaseChannel": "nightly",
        "buildId": "20240301000000",
    }


def test_a_build_makes_its_version_but_changes_no_registered_one(site):
    site.load("versions", [rows.version("1.0", start_date="2024-01-01")])
    site.load("builds", [rows.build("1.0", 20240301000000), rows.build("2.0b3", "20240302000000", "Beta")])

    versions = site.anonymous.query("{ versions { nodes { name startDate endDate builds { totalCount } } } }")
    assert [tuple(node.values()) for node in versions["nodes"]] == [
        ("2.0b3", "2024-03-02", "2024-05-04", {"totalCount": 1}),
        ("1.0", "2024-01-01", None, {"totalCount": 1}),
    ]


def test_the_later_of_two_rows_with_one_key_wins(site):
    site.load("versions", [rows.version("1.0", throttle=10), rows.version("1.0", throttle=20)])
    site.load("bugs", [rows.bug(1), rows.bug(1, summary="Later")])

    assert site.anonymous.column("{ versions(first: 1) { nodes { throttle } } }") == [20]
    assert site.anonymous.column("{ bugs { nodes { summary } } }") == ["Later"]


def test_a_bug_keeps_its_ids_people_and_links_however_often_it_is_imported(site):
    comment = {
        "id": 900,
        "text": "Seen",
        "creator": "triage@example.org",
        "creation_time": "2024-03-01T00:00:00Z",
    }
    detail = {
        "assigned_to": "team@example.org",
        "assigned_to_detail": {"name": "team@example.org", "real_name": "Team"},
    }
    given = [rows.bug(5, alias="leak", comments=[comment], blocks=[6, 404], **detail), rows.bug(6, dupe_of=5)]
    site.load("bugs", given)
    site.load("bugs", given)

    assert site.anonymous.query(
        '{ bug(id: "LEAK") { id assignee { realName } blocks { id } duplicates { id } comments { nodes { '
        "id number } } } }"
    ) == {
        "id": "5",
        "assignee": {"realName": "Team"},
        "blocks": [{"id": "6"}],
        "duplicates": [{"id": "6"}],
        "comments": {"nodes": [{"id": "900", "number": 0}]},
    }


def test_a_cloned_bug_keeps_its_comments_but_not_the_alias(site):
    shared = {"alias": "leak", "comments": [{"id": 900, "text": "Seen", "time": "2024-03-01"}]}

    result = site.attempt("import", "bugs", site.file([rows.bug(1, **shared), rows.bug(2, **shared)]))

    assert result.stderr.endswith("line 2, alias: Bug 1 already has 'leak', so bug 2 goes without.\n")
    assert site.anonymous.column("{ bugs { nodes { aliases comments { nodes { id } } } } }") == [
        ["leak"],
        {"nodes": [{"id": "900"}]},
        [],
        {"nodes": [{"id": "901"}]},
    ]


def test_a_link_may_name_a_bug_that_the_tracker_lacks(site):
    site.load("bug-signatures", [{"bug_id": 77, "signature": "Boom"}])

    assert site.anonymous.query('{ signature(text: "Boom") { bugIds bugs { id } } }') == {
        "bugIds": ["77"],
        "bugs": [],
    }


def test_a_rule_gets_a_new_data_version_only_if_it_changed(site, admin):
    site.load("rules", [rows.rule(1, data_version=9), rows.rule(2, data_version=9)])
    site.load("rules", [rows.rule(1, data_version=9), rows.rule(2, data_version=9, version="44")])

    assert admin.column("{ rules { nodes { dataVersion version } } }") == [9, None, 10, "44"]


def test_a_release_must_have_its_blobs_name(site):
    assert site.refusal("import", "releases", site.file([rows.release() | {"name": "Other"}]))[0] == (
        "rows.jsonl, line 1, blob: The blob's name must be 'Other' too."
    )


def test_feedback_imported_twice_is_stored_once_with_its_repeats(site):
    site.load("products", [{"product_name": "Lantern"}])
    given = [rows.feedback("Same"), rows.feedback("Same"), rows.feedback("Numbered", id=50)]
    site.load("feedback", given)
    site.load("feedback", given)
    site.anonymous.post("/api/v1/feedback/", json=rows.feedback("Posted"))

    assert site.anonymous.column("{ feedback { nodes { description } } }") == [
        "Posted",
        "Same",
        "Same",
        "Numbered",
    ]
    assert int(site.anonymous.column("{ feedback { nodes { id } } }")[0]) > 50


def test_imported_feedback_never_replaces_a_post(site):
    site.load("products", [{"product_name": "Lantern"}])
    site.anonymous.post("/api/v1/feedback/", json=rows.feedback("Posted"))

    assert site.refusal("import", "feedback", site.file([rows.feedback("Other", id=1)]))[0] == (
        "rows.jsonl, line 1, id: Other feedback already has the id 1."
    )


def test_imported_feedback_passes_the_checks_of_a_post(site):
    assert site.refusal("import", "feedback", site.file([rows.feedback(email="x")]))[:2] == [
        "rows.jsonl, line 1, product: There is no product named 'Lantern'.",
        "rows.jsonl, line 1, email: This is not an email address like name@example.org.",
    ]
