"""Single crashes, their jobs and their bugs."""

import base64
import math
from datetime import datetime, timedelta

from starlette.responses import Response

from rest_compat.graph import Error, Failed, Json
from rest_compat.socorro.calls import Call, Services, hits, missing
from rest_compat.socorro.parameters import bad


def _uuid(call: Call) -> str:
    call.given.require("uuid")
    return call.given.text("uuid")


async def _summary(call: Call) -> Json:
    crash = await call.read("Crash", uuid=_uuid(call))
    return hits(
        [{key: crash[key] for key in ("email", "url", "addons_checked", "duplicate_of")}] if crash else []
    )


async def _processed(call: Call) -> Json:
    uuid = _uuid(call)
    crash: Json | None = await call.read("Crash", uuid=uuid)
    job = None if crash else await call.read("Job", uuid=uuid)
    if job and job["completeddatetime"]:  # perhaps just now
        crash = await call.read("Crash", uuid=uuid)
    if crash:
        return crash | {
            "id": int(crash["id"]),
            "addons": [[each["id"], each["version"]] for each in crash["addons"]],
        }
    if job and job["completeddatetime"] is None:
        await call.write("Hurry", uuid=uuid)
        raise Failed(Error("NOT_YET", "This crash has arrived, and will be processed next."))
    raise missing(f"processed crash {uuid}")


async def _meta(call: Call) -> Json:
    if (job := await call.read("Annotations", uuid=_uuid(call))) is None:
        raise missing(f"crash {_uuid(call)}")
    return {each["name"]: each["value"] for each in job["annotations"]}


async def _minidump(call: Call) -> Response:
    if (content := await call.read("Minidump", uuid=_uuid(call))) is None:
        raise missing(f"minidump of {_uuid(call)}")
    return Response(base64.b64decode(content), media_type="application/octet-stream")


async def _paired(call: Call) -> Json:
    uuid, asked = _uuid(call), call.given.text("hangid")
    hang_id = asked or (await call.read("Crash", uuid=uuid) or {}).get("hangid")
    others = {"hangId": {"equals": hang_id}, "not": {"uuids": [uuid]}}
    oldest_first = (await call.nodes("Uuids", filter=others))[::-1] if hang_id else []
    return hits(oldest_first[:1] if asked else oldest_first)


async def _extensions(call: Call) -> Json:
    call.given.require("uuid", "date")
    moment, crash = call.given.instant("date"), await call.read("Crash", uuid=_uuid(call))
    if not crash or datetime.fromisoformat(crash["date_processed"]).replace(microsecond=0) != moment.replace(
        microsecond=0
    ):
        return hits([])
    report = {"report_id": int(crash["id"]), "date_processed": crash["date_processed"]}
    numbered = enumerate(crash["addons"])
    return hits(
        [
            report | {"extension_key": n, "extension_id": a["id"], "extension_version": a["version"]}
            for n, a in numbered
        ]
    )


async def _job(call: Call) -> Json:
    job = await call.read("Job", uuid=_uuid(call))
    return hits([job | {"id": int(job["id"]), "pathname": "", "owner": None}] if job else [])


async def _is_prioritized(call: Call) -> Json:
    return hits([{"uuid": _uuid(call)}] if await call.read("IsPrioritized", uuid=_uuid(call)) else [])


async def _prioritize(call: Call) -> bool:
    return bool((await call.write("Prioritize", uuid=_uuid(call)))["isNew"])


async def _hangs(call: Call) -> Json:
    given = call.given
    given.require("p", "v", "end", "duration", "listsize", "page")
    end, size, page = given.instant("end"), given.integer("listsize"), given.integer("page")
    for name, number in (("listsize", size), ("page", page)):
        if number < 1:
            raise bad(name, "must be 1 or more")
    browser = {"products": [given.text("p")], "versions": [given.text("v")], "processType": {"isNull": True}}
    browser["signature"] = {"startsWith": "hang | "}
    days = {
        "gte": (end - timedelta(given.integer("duration"))).date().isoformat(),
        "lte": end.date().isoformat(),
    }
    plugins = {"processType": {"equals": "plugin"}, "day": days, "hangPartner": browser}
    found, total = await call.window("Hangs", (page - 1) * size, size, filter=plugins, browser=browser)
    rows = [_hang(plugin, partner) for plugin in found for partner in plugin["hangPartners"]["nodes"]]
    return {
        "hangReport": rows,
        "endDate": str(end),
        "totalCount": total,
        "totalPages": math.ceil(total / size),
        "currentPage": page,
    }


def _hang(plugin: Json, browser: Json) -> Json:
    return {
        "browser_signature": browser["signature"],
        "plugin_signature": plugin["signature"],
        "browser_hangid": browser["hangId"],
        "uuid": browser["uuid"],
        "url": browser["url"],
        "flash_version": plugin["flashVersion"],
        "report_day": plugin["dateProcessed"][:10],
        "duplicates": [browser["duplicateOf"], plugin["duplicateOf"]],
    }


async def _bugs(call: Call) -> Json:
    call.given.require("signatures")
    values = [value for name, value in call.form if name == "signatures"] or [
        call.given.signature("signatures")
    ]
    found = await call.read("BugsOf", texts=[text for value in values for text in (value, *value.split("+"))])
    if not any(each["bugIds"] for each in found) and not any(" | " in value for value in values):
        # In the spec's own example the separators are raw, and so were decoded to spaces.
        found = await call.read("BugsOf", texts=[piece for value in values for piece in value.split(" ")])
    ids = list({id_ for each in found for id_ in each["bugIds"]})
    links = await call.read("BugLinks", ids=ids) if ids else []
    return hits(sorted(links, key=lambda link: (int(link["id"]), link["signature"])))


async def _bugs_by_signatures(call: Call) -> Json:
    call.given.require("id")
    found = await call.read("BugsOf", texts=[value for name, value in call.form if name == "id"])
    return {
        "bug_associations": [
            {"signature": each["text"], "bug_id": int(id_)} for each in found for id_ in each["bugIds"]
        ]
    }


SERVICES: Services = {
    "crash": {"GET": _summary},
    "crash/processed/by": {"GET": _processed},
    "crash/meta/by": {"GET": _meta},
    "crash/raw_crash/by": {"GET": _minidump},
    "crashes/paireduuid": {"GET": _paired},
    "extensions": {"GET": _extensions},
    "job": {"GET": _job},
    "priorityjobs": {"GET": _is_prioritized, "POST": _prioritize},
    "schedule/priority/job/:uuid": {"POST": _prioritize},
    "reports/hang": {"GET": _hangs},
    "bugs": {"POST": _bugs},
    "bugs/by/signatures": {"POST": _bugs_by_signatures},
}
