"""Products, versions and builds."""

import re
from datetime import UTC, datetime, timedelta
from urllib.parse import quote

from starlette.responses import Response

from rest_compat.graph import Failed, Json
from rest_compat.socorro.calls import Call, Services, hits, reply
from rest_compat.socorro.parameters import bad

_BUILD_TYPES = {"RELEASE": "Release", "BETA": "Beta", "AURORA": "Aurora", "NIGHTLY": "Nightly", "ESR": "ESR"}
_OLD_NAMES = {"buildId": "build_id", "betaNumber": "beta_number"}


async def _versions(call: Call, with_builds: bool = False, **filter_: object) -> list[Json]:
    """By product, and then newest first."""
    nodes = await call.nodes("Versions", filter={"inCrashReports": True, **filter_}, builds=with_builds)
    return sorted(
        (node | {"build_type": _BUILD_TYPES.get(node["build_type"])} for node in nodes),
        key=lambda v: v["product"],
    )


async def _named_versions(call: Call, items: list[str], with_builds: bool = False) -> list[Json]:
    """Those that are `Product:version` or of a bare product, by product and then oldest first."""
    wanted = {(product.lower(), name) for product, _, name in (item.partition(":") for item in items)}
    names = [name for _, name in wanted]
    found = await _versions(
        call, with_builds, products=[p for p, _ in wanted], names=names if all(names) else None
    )
    chosen = (
        v
        for v in reversed(found)
        if not wanted.isdisjoint((v["product"].lower(), name) for name in (v["version"], ""))
    )
    return sorted(chosen, key=lambda version: version["product"])


async def _products(call: Call) -> Json:
    if items := call.given.names("versions"):
        keys = ("product", "version", "build_type", "start_date", "end_date", "is_featured", "throttle")
        return hits([{key: version[key] for key in keys} for version in await _named_versions(call, items)])
    return hits(
        [
            p | {"release_name": p["release_name"] or p["product_name"].lower()}
            for p in await call.nodes("Products")
        ]
    )


async def _current_versions(call: Call) -> Json:
    def shown(version: Json) -> Json:
        same = {key: version[key] for key in ("product", "version", "start_date", "end_date")}
        renamed = {"release": version["build_type"], "featured": version["is_featured"]}
        return {"id": int(version["id"]), **same, **renamed, "throttle": f"{version['throttle']:.2f}"}

    return {"currentversions": [shown(version) for version in await _versions(call)]}


async def _versions_info(call: Call) -> Json | None:
    if not (pairs := [item for item in call.given.names("versions") if item.partition(":")[2]]):
        return None
    return {
        f"{version['product']}:{version['version']}": {
            "product_version_id": int(version["id"]),
            "product_name": version["product"],
            "version_string": version["version"],
            "major_version": version["baseVersion"],
            "release_channel": version["build_type"],
            "build_id": sorted({int(build["buildId"]) for build in version["builds"]["nodes"]}) or None,
        }
        for version in await _named_versions(call, pairs, with_builds=True)
    }


async def _builds(call: Call) -> list[Json]:
    given = call.given
    given.require("product")
    since = given.instant("from_date", "date_from", default=datetime.now(UTC) - timedelta(7)).date()
    filter_ = {
        "products": [given.text("product")],
        "versions": given.names("version") or None,
        "since": since.isoformat(),
    }
    rows: list[Json] = [
        build
        | {
            "buildid": int(id_ := build["buildid"]),
            "date": f"{id_[:4]}-{id_[4:6]}-{id_[6:8]}",
            "build_type": _BUILD_TYPES[build["build_type"]],
        }
        for build in await call.nodes("Builds", filter=filter_)
    ]
    by_version = sorted(
        rows,
        key=lambda row: ([int(part) for part in re.findall(r"[0-9]+", str(row["version"]))], row["platform"]),
    )
    return sorted(by_version, key=lambda row: row["date"], reverse=True)


async def _add_build(call: Call) -> Response:
    given = call.given
    given.require("product", "version", "platform", "build_id", "build_type")
    if (build_type := given.text("build_type").upper()) not in _BUILD_TYPES:
        raise bad("build_type", f"must be one of: {', '.join(_BUILD_TYPES.values())}")
    build: Json = {name: given.text(name) for name in ("product", "version", "platform", "repository")}
    number = given.integer("beta_number") if build_type == "BETA" and "beta_number" in given else None
    try:
        await call.write(
            "BuildCreate",
            input=build | {"buildId": given.text("build_id"), "buildType": build_type, "betaNumber": number},
        )
    except Failed as failure:
        raise Failed(
            *(e._replace(field=_OLD_NAMES.get(e.field or "", e.field)) for e in failure.errors)
        ) from None
    product, version = (
        quote(build["product"], safe=""),
        quote(re.sub(r"b[0-9]*$", "", build["version"]), safe=""),
    )
    response = reply(True, 303)
    response.headers["Location"] = f"/bpapi/products/builds/product/{product}/version/{version}/"
    return response


async def _featured(call: Call) -> Json:
    found = await _versions(call, isFeatured=True, products=call.given.names("products") or None)
    by_product: dict[str, list[str]] = {}
    for version in found:
        by_product.setdefault(version["product"], []).append(version["version"])
    return {"hits": by_product, "total": len(found)}


async def _set_featured(call: Call) -> bool:
    lists = [{"product": product, "versions": re.findall(r"[^,\s+]+", value)} for product, value in call.form]
    return bool((await call.write("FeaturedSet", lists=lists))["productNames"])


SERVICES: Services = {
    "products": {"GET": _products},
    "products/builds": {"GET": _builds, "POST": _add_build},
    "releases/featured": {"GET": _featured, "PUT": _set_featured},
    "util/versions_info": {"GET": _versions_info},
    "current/versions": {"GET": _current_versions},
}
