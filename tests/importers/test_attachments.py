import base64

from tests.support import rows

EVERY_BYTE = base64.b64encode(bytes(range(256))).decode()


def attachment(number, **fields):
    usual = {"creator": "dev@example.org", "file_name": "a.bin", "content_type": "application/octet-stream"}
    return {"id": number, "creation_time": "2024-03-01T00:00:00Z", "data": EVERY_BYTE, **usual, **fields}


def test_an_attachment_keeps_its_id_bytes_and_flags_however_often_its_bug_is_imported(site, admin):
    given = attachment(70, is_obsolete=1, flags=[{"id": 9, "name": "review", "status": "+"}])
    for bug in (rows.bug(1, attachments=[given]), rows.bug(1, attachments=[given]), rows.bug(1, flags=[])):
        site.load("bugs", [bug])

    [stored] = admin.get("/rest/bug/1/attachment").json()["bugs"]["1"]
    assert (stored["id"], stored["data"], stored["is_obsolete"]) == (70, EVERY_BYTE, 1)
    assert [(flag["id"], flag["name"], flag["status"]) for flag in stored["flags"]] == [(9, "review", "+")]
    new = {"data": "YQ==", "file_name": "b", "summary": "New", "content_type": "text/plain"}
    assert admin.post("/rest/bug/1/attachment", json=new).json() == {"ids": [71]}


def test_an_attachment_without_data_is_passed_over(site):
    result = site.attempt("import", "bugs", site.file([rows.bug(1, attachments=[{"id": 70}])]))

    assert result.stderr.endswith("attachments: Those that come without their data are passed over.\n")
    assert site.anonymous.get("/rest/bug/1/attachment").json()["bugs"] == {"1": []}


def test_a_bad_attachment_is_refused(site):
    given = [attachment(70), attachment(70), attachment(71, data="not base64!")]
    path = site.file([rows.bug(number, attachments=[each]) for number, each in enumerate(given, 1)])

    assert site.refusal("import", "bugs", path)[:2] == [
        "rows.jsonl, line 2, attachments: Bug 1 already has an attachment with the id 70.",
        "rows.jsonl, line 3, attachments.0.data: This is not Base64.",
    ]
