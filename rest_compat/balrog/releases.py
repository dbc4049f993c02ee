"""`/releases`."""

from starlette.responses import Response

from rest_compat.balrog import history
from rest_compat.balrog.calls import Call, Urls, distinct, missing, new_version, reply
from rest_compat.balrog.fields import Fields
from rest_compat.graph import Json

_COLUMNS = ("name", "product", "data_version", "read_only")


async def _list(call: Call) -> Response:
    filter_ = {"product": call.fields.text("product"), "namePrefix": call.fields.text("name_prefix")}
    names_only = call.fields.flag("names_only")
    nodes = await call.nodes("Releases", filter=filter_, withRules=not names_only)
    if names_only:
        return reply({"names": [node["name"] for node in nodes]})
    return reply({"releases": [n | {"rule_ids": sorted(int(r["id"]) for r in n["rule_ids"])} for n in nodes]})


async def _column(call: Call, column: str) -> Response:
    if column not in _COLUMNS:
        raise missing(f"column {column!r}")
    return distinct(await call.nodes("Releases", withRules=False), column)


def _whole(fields: Fields) -> Json:
    return {
        "product": fields.text("product", required=True) or "",
        "blob": fields.json("blob", dict, required=True) or {},
    }


async def _create(call: Call, name: str | None = None) -> Response:
    given = {"name": name or call.fields.text("name", required=True) or "", **_whole(call.fields)}
    return new_version((await call.write("ReleaseCreate", input=given))["release"], 201)


async def _get(call: Call, name: str) -> Response:
    release = await call.found(f"release {name!r}", "ReleaseBlob", name=name)
    return call.versioned(release["blob"], release["data_version"], 4 if call.fields.flag("pretty") else None)


async def _put(call: Call, name: str) -> Response:
    if call.fields.text("name") not in (None, name):
        call.fields.refuse("name", "This must be the name in the URL.")
    if await call.read("Release", name=name) is None:
        return await _create(call, name)
    written = await call.write(
        "ReleaseUpdate", name=name, dataVersion=call.fields.version(), changes=_whole(call.fields)
    )
    return new_version(written["release"])


async def _write_part(call: Call, operation: str, name: str, **variables: object) -> Response:
    fields = call.fields
    target = {
        "name": name,
        "product": fields.text("product", required=True) or "",
        "dataVersion": fields.integer("data_version"),
        "schemaVersion": fields.integer("schema_version"),
        "hashFunction": fields.text("hashFunction"),
        "copyTo": fields.names("copyTo"),
    }
    written = await call.write(
        operation, target=target, data=fields.json("data", dict, required=True) or {}, **variables
    )
    return new_version(written["release"], 201 if written["isNew"] else 200)


async def _set_keys(call: Call, name: str) -> Response:
    return await _write_part(call, "ReleaseKeysSet", name)


async def _delete(call: Call, name: str) -> Response:
    await call.write("ReleaseDelete", name=name, dataVersion=call.fields.version())
    return Response()


async def _read_only(call: Call, name: str) -> Response:
    release = await call.found(f"release {name!r}", "Release", name=name)
    return call.versioned({"read_only": release["read_only"]}, release["data_version"])


async def _set_read_only(call: Call, name: str) -> Response:
    wanted, version = call.fields.flag("read_only"), call.fields.version()
    return new_version(
        (await call.write("ReleaseReadOnlySet", name=name, dataVersion=version, readOnly=wanted))["release"],
        201,
    )


async def _build(call: Call, name: str, platform: str, locale: str) -> Response:
    release = await call.found(
        f"release {name!r}", "ReleaseBuild", name=name, platform=platform, locale=locale
    )
    if release["build"] is None:
        raise missing(f"build of {name} for {platform} and {locale}")
    return call.versioned(release["build"], release["data_version"])


async def _set_build(call: Call, name: str, platform: str, locale: str) -> Response:
    # The spec prints the PUT of `read_only` here. A build that only lacks its data must not unlock a release.
    if "data" not in call.fields and ("read_only" in call.fields or "name" in call.fields):
        return await _set_read_only(call, name)
    aliases = call.fields.names("alias")
    return await _write_part(call, "ReleaseBuildSet", name, platform=platform, locale=locale, aliases=aliases)


async def _revisions(call: Call, name: str) -> Response:
    await call.found(f"release {name!r}", "Release", name=name)
    return await history.listed(call, "RELEASE", name, ["revisions", "rules"], lambda node: node["release"])


async def _revert(call: Call, name: str) -> Response:
    return await history.reverted(call, "ReleaseRevert", name=name)


URLS: Urls = {
    "/releases": {"GET": _list, "POST": _create},
    "/releases/columns/{column}": {"GET": _column},
    "/releases/{name}": {"GET": _get, "PUT": _put, "POST": _set_keys, "DELETE": _delete},
    "/releases/{name}/read_only": {"GET": _read_only, "PUT": _set_read_only},
    "/releases/{name}/builds/{platform}/{locale}": {"GET": _build, "PUT": _set_build},
    "/releases/{name}/revisions": {"GET": _revisions, "POST": _revert},
}
