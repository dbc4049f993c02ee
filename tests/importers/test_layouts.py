"""What the old servers write."""

import gzip
import json

from tests.support import rows

PERMISSIONS = "{ permissions { nodes { username name products actions dataVersion } } }"


def test_the_daily_crash_table(site):
    given = {
        "signature": "@0x0 | Boom",
        "URL (removed)": "URL (removed)",
        "uuid_url": "https://crashes.example.org/report/index/abc-120615",
        "client_crash_date": "201206150859",
        "date_processed": "201206150901",
        "last_crash": "\\N",
        "product": "Lantern",
        "version": "14.0",
        "build": "20120605113340",
        "branch": "2.2",
        "cpu_info": "x86 | Chip family 6 | 2",
        "bug_list": "7,8",
        "uptime_seconds": "31",
        "email": "",
        "addons_checked": "not",
        "hangid": "\\N",
    }
    content = "\t".join(given) + "\n" + "\t".join(given.values()) + "\n"

    site.command("import", "crashes", site.file(gzip.compress(content.encode()), "1-pub-crashdata.csv.gz"))

    assert site.anonymous.query(
        '{ crash(uuid: "abc-120615") { dateProcessed buildId cpuName cpuInfo uptime lastCrash addonsChecked '
        "isHang } }"
    ) == {
        "dateProcessed": "2012-06-15T09:01:00+00:00",
        "buildId": "20120605113340",
        "cpuName": "x86",
        "cpuInfo": "Chip family 6 | 2",
        "uptime": 31,
        "lastCrash": None,
        "addonsChecked": False,
        "isHang": False,
    }
    assert site.anonymous.query('{ signature(text: "@0x0 | Boom") { bugIds } }') == {"bugIds": ["7", "8"]}


def test_todays_processed_crash(site):
    frames = [
        {"module": "a.dll", "function": "Boom", "file": "a.c", "line": 7, "function_offset": "0x1"},
        {"module": "b.dll", "module_offset": "0x2"},
    ]
    given = rows.crash(
        1,
        crash_id="today",
        report_type="hang",
        Version="other",
        OS_Name="Linux",
        json_dump={"crash_info": {"crashing_thread": 1}, "threads": [{"frames": []}, {"frames": frames}]},
    )
    del given["uuid"]

    site.command("import", "crashes", site.file(json.dumps(given, indent=2), "crash.json"))

    assert site.anonymous.query('{ crash(uuid: "today") { isHang versionName osName stack } }') == {
        "isHang": True,
        "versionName": "2.0",
        "osName": "Linux",
        "stack": "1|0|a.dll|Boom|a.c|7|0x1\n1|1|b.dll||||0x2",
    }


def test_a_bug_list_under_its_names_or_its_titles(site):
    named = (
        'bug_id,"product","component","assigned_to","bug_status","resolution","short_desc","changeddate"\n'
        '1,"Lantern","Tabs","dev@example.org","NEW"," ---","A ""tab"", lost","2024-03-02 10:00:00"\n'
    )
    titled = (
        '"Bug ID","Product","Component","Status","Resolution","Summary","Opened","Updated","Keywords","OS"\n'
        '2,"Lantern","Tabs","RESOLVED","FIXED","Slow","2024-03-01 09:00","2024-03-03","perf, crash","Linux"\n'
    )

    result = site.attempt("import", "bugs", site.file(named, "a.csv"), site.file(titled, "b.csv"))

    assert result.stderr.endswith("Where this is missing, a bug is dated by its last change.\n")
    found = site.anonymous.query("{ bugs { nodes { id summary resolution isOpen created keywords } } }")
    assert [tuple(node.values()) for node in found["nodes"]] == [
        ("1", 'A "tab", lost', None, True, "2024-03-02T10:00:00+00:00", []),
        ("2", "Slow", "FIXED", False, "2024-03-01T09:00:00+00:00", ["perf", "crash"]),
    ]


def test_permissions_come_as_balrogs_reply_or_as_a_table_and_take_effect(site, admin):
    reply = {
        "username": "ops",
        "permissions": {"rule": {"options": {"products": ["Lantern"]}, "data_version": 3}},
        "roles": {"releng": {"data_version": 1}},
    }
    table = 'User,Permission,Products,Actions\nqa,release,"Lantern, Torch",modify\n'
    for _ in range(2):
        site.command("import", "permissions", site.file([reply]), site.file(table, "a.csv"))

    assert [tuple(node.values()) for node in admin.query(PERMISSIONS)["nodes"][1:]] == [
        ("ops", "rule", ["Lantern"], None, 3),
        ("qa", "release", ["Lantern", "Torch"], ["modify"], 1),
    ]
    assert admin.get("/users/ops").json() == reply
    ops = site.user("ops")
    posted = [ops.post("/rules", json=rows.rule(None, product=p)).status_code for p in ("Lantern", "Torch")]
    assert posted == [200, 403]


def test_a_limit_that_is_not_understood_is_never_dropped(site):
    given = [
        {"username": "a", "permission": "rule", "options": {"produkts": ["A"]}},
        {"username": "b", "permission": "admin", "actions": ["create"]},
        {"username": "c"},
    ]

    assert [line.partition(": ")[0] for line in site.refusal("import", "permissions", site.file(given))] == [
        "rows.jsonl, line 1, options.produkts",
        "rows.jsonl, line 2, options",
        "rows.jsonl, line 3",
        "Nothing of rows.jsonl was stored.",
    ]


def test_inputs_own_reply_keeps_what_it_shows_of_personal_data(site):
    site.load("products", [{"product_name": rows.PRODUCT}])
    shown = rows.feedback(id=7, has_email=True, url_domain="example.org", api=1, organic=True)

    site.command("import", "feedback", site.file(json.dumps({"count": 1, "results": [shown]})))

    [result] = site.anonymous.get("/api/v1/feedback/?id=7").json()["results"]
    assert {name: result[name] for name in shown} == shown
