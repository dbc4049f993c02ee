import gzip
import json
import signal
import sys
from datetime import UTC, datetime, timedelta

import httpx
import pytest

from tests.support import rows
from tests.support.postgres import run_sql
from tests.support.process import eventually

SENT = {"ProductName": "Lantern", "Version": "2.0"}
TRACES = {
    "crash_info": {"type": "SIGSEGV", "address": "0x8", "crashing_thread": 1},
    "modules": [{"base_addr": "0x1000", "filename": "libtabs.so"}],
    "threads": [{"frames": []}, {"frames": [{"module_index": 0, "ip": "0x1a2b"}]}],
}


def submit(site, dump=b"MDMP\0\xff", **annotations):
    reply = site.anonymous.post("/submit", data=SENT | annotations, files={"upload_file_minidump": dump})
    assert reply.status_code == 200, reply.text
    return reply.text.strip().removeprefix("CrashID=bp-")


def finished(site, uuid):
    def job():
        found = site.anonymous.query(
            "query ($u: String!) { crashJob(uuid: $u) { success message started crash { signature } } }",
            u=uuid,
        )
        return found["success"] is not None and found

    return eventually(job)


def multipart(**options):
    request = httpx.Request("POST", "http://test", **options)
    return request.read(), {"Content-Type": request.headers["Content-Type"]}


def test_a_submitted_crash_reaches_top_crashers_with_all_that_it_told(site, admin):
    times = {"CrashTime": "1700000100", "StartupTime": "1700000090", "InstallTime": "1700000000"}
    uuid = submit(
        site, StackTraces=json.dumps(TRACES), Comments="O\0h", Secret="x", **times, **{"Add-ons": "a%40b:1.0"}
    )
    finished(site, uuid)

    crash = admin.get(f"/bpapi/crash/processed/by/uuid/{uuid}").json()
    keys = ("signature", "reason", "uptime", "install_age", "user_comments", "addons", "dump")
    assert [crash[key] for key in keys] == [
        "libtabs.so",
        "SIGSEGV",
        10,
        100,
        "Oh",
        [["a@b", "1.0"]],
        "0 libtabs.so 0xa2b",
    ]
    assert (
        site.anonymous.get("/bpapi/crashes/signatures/product/Lantern/version/2.0").json()[
            "totalNumberOfCrashes"
        ]
        == 1
    )
    assert set(site.anonymous.get(f"/bpapi/crash/meta/by/uuid/{uuid}").json()) == {*SENT, *times, "Add-ons"}
    assert admin.get(f"/bpapi/crash/raw_crash/by/uuid/{uuid}").content == b"MDMP\0\xff"
    assert (
        site.user("other", "personal_data --product Other")
        .get(f"/bpapi/crash/raw_crash/by/uuid/{uuid}")
        .status_code
        == 403
    )


def test_a_gzipped_body_with_an_extra_part(site):
    body, headers = multipart(
        files={"extra": ("extra.json", json.dumps(SENT | {"OOMAllocationSize": 16}), "application/json")}
    )

    reply = site.anonymous.post(
        "/submit", content=gzip.compress(body), headers=headers | {"Content-Encoding": "gzip"}
    )

    assert finished(site, reply.text.strip()[11:])["crash"] == {"signature": "OOM | small"}


def test_frames_make_a_signature_by_socorros_rules(site):
    frames = '[{function: "memcpy"}, {function: "Tabs<int>::Close(bool)"}, {function: "main"}]'
    job = site.anonymous.query(
        f'mutation {{ crashSubmit(input: {{product: "L", version: "1", frames: {frames}}}) {{ job {{ uuid }} }} }}'
    )["job"]

    assert finished(site, job["uuid"])["crash"] == {"signature": "memcpy | Tabs<T>::Close"}


@pytest.mark.parametrize(
    ("options", "status", "reason"),
    [
        ({"data": SENT}, 400, "malformed_wrong_content_type"),
        ({"files": {"upload_file_minidump": b"x"}}, 400, "malformed_no_annotations"),
        ({"files": {"extra": b"[1]"}}, 400, "malformed_invalid_json"),
        ({"files": {"extra": b"{}"}, "data": SENT}, 400, "malformed_has_json_and_kv"),
        ({"files": {"Version": (None, "1")}}, 400, "malformed_bad_product"),
        ({"files": {"a": b"x"}, "headers": {"Content-Encoding": "gzip"}}, 400, "malformed_bad_gzip"),
        (
            {
                "content": gzip.compress(bytes(2**25 + 1)),
                "headers": {"Content-Encoding": "gzip", "Content-Type": "multipart/form-data; boundary=x"},
            },
            413,
            "larger_than_32_MiB_unpacked",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_discarded(shared_site, options, status, reason):
    reply = shared_site.anonymous.post("/submit", **options)

    assert (reply.status_code, reply.text) == (status, f"Discarded={reason}\n")
    assert shared_site.anonymous.query("{ crashJobs { totalCount } }") == {"totalCount": 0}


def test_a_stackwalker_supplies_the_frames_and_a_crash_can_be_processed_again(site, admin):
    uuid = submit(site, dump=b"Tabs::Close", StackTraces="{broken")
    first = finished(site, uuid)
    assert (first["crash"], first["message"]) == (
        {"signature": "EMPTY: no frame data available"},
        "StackTraces could not be read.",
    )
    walker = "import json, sys; print(json.dumps({'threads': [{'frames': [{'function': open(sys.argv[2]).read()}]}]}))"
    site.restart(stackwalk_command=(sys.executable, "-c", walker))

    assert admin.post("/bpapi/priorityjobs/", data={"uuid": uuid}).json() is True

    assert finished(site, uuid)["crash"] == {"signature": "Tabs::Close"}
    assert admin.get(f"/bpapi/priorityjobs/uuid/{uuid}").json()["total"] == 0
    assert admin.query("{ crashGroups(by: [SIGNATURE]) { nodes { values count } } }")["nodes"] == [
        {"values": ["Tabs::Close"], "count": 1}
    ]


def test_a_crash_that_someone_waits_for_goes_first(site):
    site.restart(background_work=False)
    early, late = submit(site), submit(site)

    assert site.anonymous.get(f"/bpapi/crash/processed/by/uuid/{late}").status_code == 408
    site.restart()

    assert finished(site, late)["started"] < finished(site, early)["started"]


def test_a_job_that_kills_its_worker_is_given_up_and_blocks_no_other(site, processes):
    site.restart(background_work=False)
    poison, innocent = submit(site), submit(site, StackTraces="x", dump=b"")
    killer = f"{sys.executable} -c 'import os; os.kill(os.getppid(), 9)'"
    run_sql(site.url, "UPDATE crash_submissions SET attempts = 2 WHERE uuid = $1", poison)

    died = processes.run(
        "serve", "--port", 0, SHIPGRAPH_DATABASE_URL=site.url, SHIPGRAPH_STACKWALK_COMMAND=killer
    )
    site.restart()

    assert died.returncode == -signal.SIGKILL
    assert [finished(site, poison)[key] for key in ("success", "message")] == [
        False,
        "Its worker died 3 times.",
    ]
    assert finished(site, innocent)["success"] is True


def test_old_crashes_are_forgotten_with_their_counts(site):
    now = datetime.now(UTC)
    site.load(
        "crashes",
        [rows.crash(age, date_processed=(now - timedelta(age)).isoformat()) for age in (0, 10, 11, 90)],
    )

    site.restart(crash_retention_days=10)

    eventually(lambda: site.anonymous.column("{ crashes { nodes { uuid } } }") == ["crash-0", "crash-10"])
    assert site.anonymous.column("{ crashGroups(by: []) { nodes { count } } }") == [2]
    site.load("versions", [rows.version("2.0")])
    assert site.anonymous.column(
        "{ versions { nodes { health(days: 99) { crashCount topCrashers { count } } } } }"
    ) == [{"crashCount": 2, "topCrashers": [{"count": 2}]}]
