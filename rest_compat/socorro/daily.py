"""Top crashers, trends, and crashes beside users. All but distinct hangs come from the daily counts."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from functools import partial

from rest_compat.graph import Json
from rest_compat.socorro import filters
from rest_compat.socorro.calls import LARGEST_PAGE, Call, Services, spaced
from rest_compat.socorro.parameters import bad

_LATEST_TREND_DAY = 14
_SYSTEMS = {"windows": "Win", "mac": "Mac", "linux": "Lin"}
# Whether a report counts, given its process and whether it is a hang.
_REPORT_TYPES: dict[str, Callable[[str | None, bool], bool]] = {
    "crash": lambda process, is_hang: not is_hang and process not in ("plugin", "content"),
    "oopp": lambda process, is_hang: not is_hang and process == "plugin",
    "hang_browser": lambda process, is_hang: is_hang and process is None,
    "hang_plugin": lambda process, is_hang: is_hang and process == "plugin",
    "hang_unique": lambda process, is_hang: is_hang,
}
_TOTALS: dict[str, Callable[[str | None, bool], bool]] = {
    "crash": _REPORT_TYPES["crash"],
    "hang": lambda process, is_hang: is_hang and process in (None, "plugin"),
    "any": lambda process, is_hang: not (is_hang and process is None),
}


def _own(product: str, version: str, first: date, last: date) -> Json:
    return {
        "products": [product],
        "versions": [version],
        "day": {"gte": first.isoformat(), "lte": last.isoformat()},
    }


async def _top_crashers(call: Call, product: str, version: str, crash_type: str, limit: str) -> Json:
    given = call.given
    given.require(product, version)
    until = given.instant("to_date", "end_date", "to_from", "end", default=datetime.now(UTC)).date()
    days = max(1, given.integer("duration", 168) // 24)
    if 2 * days >= min(until.toordinal() - 1, date(1970, 1, 1).toordinal()):
        raise bad("duration", "runs off the calendar")
    ranking = await call.read(
        "Ranking",
        product=given.text(product),
        version=given.text(version),
        filter=filters.of_process(given.text(crash_type)) | filters.on_systems(given.names("os")),
        until=until.isoformat(),
        days=days,
        first=min(given.integer(limit) or 100, LARGEST_PAGE),
        byBuildDay=given.text("date_range_type") == "build",
    )
    rows = [_crasher(**each) for each in ranking["signatures"]]
    return {
        "start_date": ranking["since"],
        "end_date": (date.fromisoformat(ranking["until"]) + timedelta(1)).isoformat(),
        "totalNumberOfCrashes": sum(row["count"] for row in rows),
        "totalPercentage": sum(row["percentOfTotal"] for row in rows),
        "crashes": rows,
    }


def _crasher(signature: Json | None, current: Json, previous: Json | None) -> Json:
    known = signature or {"text": None, "firstSeen": None, "versionNames": []}
    first_seen = spaced(known["firstSeen"])
    return {key: value for key, value in current.items() if key.endswith("count")} | {
        "signature": known["text"],
        "percentOfTotal": current["share"],
        "startup_percent": current["startup"] / current["count"],
        "currentRank": current["rank"] - 1,
        "previousRank": previous["rank"] - 1 if previous else "null",
        "previousPercentOfTotal": previous["share"] if previous else "null",
        "changeInRank": previous["rank"] - current["rank"] if previous else "new",
        "changeInPercentOfTotal": current["share"] - previous["share"] if previous else "new",
        "first_report": first_seen and first_seen[:10],
        "first_report_exact": first_seen and first_seen[:19],
        "versions": ", ".join(known["versionNames"]),
        "versions_count": len(known["versionNames"]),
    }


async def _history(call: Call) -> Json:
    given = call.given
    given.require("p", "v", "sig", "end", "duration")
    signature, end = given.signature("sig"), given.instant("end")
    start = end - timedelta(hours=given.integer("duration"))
    first_midnight = start.date() + timedelta(start.time() != time.min)
    match = {"##null##": {"isNull": True}, "##empty##": {"equals": ""}}.get(signature, {"equals": signature})
    own = _own(given.text("p"), given.text("v"), first_midnight, end.date()) | {"signature": match}
    days = reversed((await call.groups(own, ["DAY"], order="VALUES"))["nodes"])
    return {
        "signature": signature,
        "start_date": start.isoformat(),
        "end_date": end.isoformat(),
        "signatureHistory": [
            {"date": day["values"][0], "count": day["count"], "percentOfTotal": day["share"]} for day in days
        ],
    }


async def _trends(call: Call) -> list[Json]:
    given = call.given
    given.require("start_date", "end_date", "product", "version")
    name = given.text("version")
    own = _own(
        given.text("product"), name, given.instant("start_date").date(), given.instant("end_date").date()
    )
    own["releaseChannel"] = {"in": ["nightly", "aurora"], "ignoreCase": True}
    groups = (await call.groups(own, ["DAY", "BUILD_DAY"], order="VALUES"))["nodes"]
    product = await call.read("Version", product=given.text("product"), version=name) if groups else {}
    rows = []
    for group in groups:
        reported, built = group["values"]
        with suppress(TypeError, ValueError):  # a build id that begins with no day
            if (
                days_out := (date.fromisoformat(reported) - date.fromisoformat(built)).days
            ) <= _LATEST_TREND_DAY:
                version_id = product["version"] and int(product["version"]["id"])
                version = {
                    "product_name": product["name"],
                    "version_string": name,
                    "product_version_id": version_id,
                }
                rows.append(
                    version
                    | {
                        "build_date": built,
                        "report_date": reported,
                        "days_out": days_out,
                        "report_count": group["count"],
                    }
                )
    return rows


async def _by_day(call: Call, in_detail: bool) -> Json:
    given = call.given
    given.require("p", "v", "start", "end", *(["rt"] if in_detail else []))
    if not in_detail:
        types = {"crashes": _TOTALS.get(given.text("rt"), _TOTALS["any"])}
    elif set(given.names("rt", ";")) <= _REPORT_TYPES.keys():
        types = {name: _REPORT_TYPES[name] for name in given.names("rt", ";")}
    else:
        raise bad("rt", f"must list some of: {', '.join(_REPORT_TYPES)}")
    start, end = given.instant("start"), given.instant("end")
    versions = [
        {"version": name, "statistics": await _statistics(call, name, start.date(), end.date(), types)}
        for name in given.names("v", ";")
    ]
    return {"product": given.text("p"), "start_date": str(start), "end_date": str(end), "versions": versions}


async def _statistics(
    call: Call, version: str, first: date, last: date, types: dict[str, Callable[[str | None, bool], bool]]
) -> list[Json]:
    product, asked = call.given.text("p"), [name.lower()[:3] for name in call.given.names("os", ";")]
    families = [family.upper() for family in _SYSTEMS if not asked or family[:3] in asked]
    own = _own(product, version, first, last) | {"osFamilies": families}
    counts: dict[tuple[str, str], dict[str, int]] = {}
    for group in (await call.groups(own, ["DAY", "OS_FAMILY", "PROCESS_TYPE", "IS_HANG"]))["nodes"]:
        day, family, process, is_hang = group["values"]
        for name in (name for name, is_counted in types.items() if is_counted(process, is_hang == "true")):
            counts.setdefault((day, _SYSTEMS[family]), dict.fromkeys(types, 0))[name] += group["count"]
    if "hang_unique" in types:
        for group in (await call.groups(own | {"isHang": True}, ["DAY", "OS_FAMILY"], hangs=True))["nodes"]:
            key = (group["values"][0], _SYSTEMS[group["values"][1]])
            counts.setdefault(key, dict.fromkeys(types, 0))["hang_unique"] = group["distinctHangs"]
    users: Counter[tuple[str, str]] = Counter()
    for each in await call.read(
        "ActiveUsers", product=product, version=version, since=first.isoformat(), until=last.isoformat()
    ):
        users[each["day"], each["osName"][:3].title()] += each["users"]
    return [
        {"date": day, "os": system, **counts[day, system], "users": users[day, system]}
        for day, system in sorted(counts)
    ]


SERVICES: Services = {
    "crashes/signatures": {
        "GET": partial(
            _top_crashers, product="product", version="version", crash_type="crash_type", limit="limit"
        )
    },
    "topcrash/sig/trend/rank": {
        "GET": partial(_top_crashers, product="p", version="v", crash_type="type", limit="listsize")
    },
    "topcrash/sig/trend/history": {"GET": _history},
    "crashtrends": {"GET": _trends},
    "adu/byday": {"GET": partial(_by_day, in_detail=False)},
    "adu/byday/details": {"GET": partial(_by_day, in_detail=True)},
}
