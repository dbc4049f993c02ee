"""The services that take the shared filters, and `signatureurls`."""

from datetime import datetime, timedelta
from functools import partial

from rest_compat.graph import Json
from rest_compat.socorro import filters
from rest_compat.socorro.calls import Call, Services, hits, spaced
from rest_compat.socorro.parameters import bad

_PLUGIN_KEYS = ("pluginname", "pluginversion", "pluginfilename")
_FAMILIES = ("windows", "mac", "linux", "solaris")
_MOST_URLS = 100


def _row(crash: Json, with_plugin: bool = False) -> Json:
    hidden = ("osFamily", *(() if with_plugin else _PLUGIN_KEYS))
    return {key: value for key, value in crash.items() if key not in hidden} | {
        "id": int(crash["id"]),
        "date_processed": spaced(crash["date_processed"]),
        "client_crash_date": spaced(crash["client_crash_date"]),
        "install_time": _install_time(crash),
    }


def _install_time(crash: Json) -> str | None:
    try:
        return spaced(
            (
                datetime.fromisoformat(crash["client_crash_date"]) - timedelta(seconds=crash["install_age"])
            ).isoformat()
        )
    except (TypeError, OverflowError):  # one of the two is missing, or the client's clock was mad
        return None


def _counters(group: Json) -> Json:
    kinds = {f"num{kind}": group[f"{kind}Count"] for kind in ("hang", "plugin", "content")}
    return {
        "count": group["count"],
        **{f"is_{family}": group[f"{family}Count"] for family in _FAMILIES},
        **kinds,
    }


def _as_group(crash: Json) -> Json:
    kinds = (*_FAMILIES, "plugin", "content")
    own = (
        (crash["osFamily"] or "").lower(),
        crash["process_type"] if crash["process_type"] not in _FAMILIES else None,
    )
    return {"count": 1, "hangCount": int(crash["hangid"] is not None)} | {
        f"{k}Count": int(k in own) for k in kinds
    }


def _window(call: Call) -> tuple[int, int]:
    return call.given.integer("result_offset"), call.given.integer("result_number", 100)


async def _crashes(call: Call, with_counters: bool) -> Json:
    crashes, total = await call.window("Crashes", *_window(call), filter=filters.shared(call.given))
    with_plugin = with_counters and call.given.text("report_process") == "plugin"
    return hits(
        [_row(c, with_plugin) | (_counters(_as_group(c)) if with_counters else {}) for c in crashes], total
    )


async def _report_list(call: Call) -> Json:
    call.given.require("signature")
    return await _crashes(call, with_counters=False)


async def _signatures(call: Call) -> Json:
    filter_, (offset, size) = filters.shared(call.given), _window(call)
    with_plugin = call.given.text("report_process") == "plugin"
    by = ["SIGNATURE", *(("PLUGIN_NAME", "PLUGIN_VERSION", "PLUGIN_FILENAME") if with_plugin else ())]
    found = await call.groups(filter_, by, offset=offset, size=size, newest=True)
    counted = await call.groups(filter_, ["SIGNATURE"], size=0) if with_plugin else found
    rows = [
        _row(group["newest"], with_plugin) | _counters(group) for group in found["nodes"] if group["newest"]
    ]
    return hits(rows, counted["totalCount"])


async def _search_of_another_type(call: Call) -> Json:
    if "data_type" in call.given:
        raise bad("data_type", "must be crashes or signatures")
    return await _signatures(call)


async def _comments(call: Call) -> Json | None:
    if "signature" not in call.given:
        return None
    oldest_first = reversed(
        await call.nodes("Comments", filter=filters.shared(call.given) | {"hasComments": True})
    )
    ordered = sorted(oldest_first, key=lambda crash: (crash["email"] is None, crash["email"] or ""))
    return hits([crash | {"date_processed": spaced(crash["date_processed"])} for crash in ordered])


async def _frequency(call: Call) -> Json:
    call.given.require("signature")
    rows = []
    for group in (await call.groups(filters.shared(call.given), ["BUILD_ID"]))["nodes"]:
        # The spec divides only after it has filtered by the signature, so every frequency is 1 or 0.
        row = {
            "build_date": group["values"][0],
            "count": group["count"],
            "total": group["count"],
            "frequency": 1.0,
        }
        for family in _FAMILIES[:3]:
            row |= {
                f"count_{family}": group[f"{family}Count"],
                f"frequency_{family}": float(group[f"{family}Count"] > 0),
            }
        rows.append(row)
    return hits(
        sorted(rows, key=lambda row: (len(row["build_date"] or ""), row["build_date"] or ""), reverse=True)
    )


async def _urls(call: Call) -> Json:
    given = call.given
    given.require("signature", "start_date", "end_date", "products", "versions")
    products, versions = given.names("products"), given.names("versions")
    for name, items in (("products", products), ("versions", [] if products == ["ALL"] else versions)):
        if "ALL" in items and len(items) > 1:
            raise bad(name, "cannot mix ALL with names")
    filter_ = (
        {} if products == ["ALL"] else filters.of_versions(products, [] if versions == ["ALL"] else versions)
    )
    filter_ |= {
        "signature": {"equals": given.signature()},
        "url": {"isNull": False},
        "dateProcessed": {
            "gte": given.instant("start_date").isoformat(),
            "lt": given.instant("end_date").isoformat(),
        },
    }
    found = await call.groups(filter_, ["URL"], size=_MOST_URLS)
    return hits([{"url": group["values"][0], "crash_count": group["count"]} for group in found["nodes"]])


SERVICES: Services = {
    "search/crashes": {"GET": partial(_crashes, with_counters=True)},
    "search/signatures": {"GET": _signatures},
    "search/:data_type": {"GET": _search_of_another_type},
    "report/list": {"GET": _report_list},
    "crashes/comments": {"GET": _comments},
    "crashes/frequency": {"GET": _frequency},
    "signatureurls": {"GET": _urls},
}
