"""`/rules` and `/emergency_shutoff`."""

from starlette.responses import Response

from rest_compat.balrog import history, shapes
from rest_compat.balrog.calls import Call, Urls, distinct, missing, new_version, reply
from rest_compat.graph import Json

_COLUMNS = ("rule_id", "data_version", "update_type", *shapes.RULE_NUMBERS, *shapes.RULE_TEXTS)


async def _all(call: Call, product: str | None = None) -> list[Json]:
    rules = [shapes.rule(node) for node in await call.nodes("Rules", product=product)]
    return sorted(rules, key=lambda r: (r["priority"], r["version"] or "", r["mapping"] or "", r["rule_id"]))


async def _list(call: Call) -> Response:
    rules = await _all(call, call.fields.text("product"))
    return reply({"count": len(rules), "rules": rules})


async def _column(call: Call, column: str) -> Response:
    if column not in _COLUMNS:
        raise missing(f"column {column!r}")
    return distinct(await _all(call), column)


async def _create(call: Call) -> Response:
    return reply(int((await call.write("RuleCreate", input=shapes.rule_input(call.fields)))["rule"]["id"]))


async def _get(call: Call, key: str) -> Response:
    rule = await call.found(f"rule {key!r}", "Rule", id=key)
    return call.versioned(shapes.rule(rule), rule["data_version"])


async def _update(call: Call, key: str) -> Response:
    changes = shapes.rule_input(call.fields)
    return new_version(
        (await call.write("RuleUpdate", id=key, dataVersion=call.fields.version(), changes=changes))["rule"]
    )


async def _delete(call: Call, key: str) -> Response:
    await call.write("RuleDelete", id=key, dataVersion=call.fields.version())
    return Response()


async def _revisions(call: Call, key: str) -> Response:
    id_ = int((await call.found(f"rule {key!r}", "Rule", id=key))["rule_id"])
    ids = {"rule_id": id_, "id": id_}
    return await history.listed(
        call, "RULE", str(id_), ["rules"], lambda node: shapes.rule(node["rule"]) | ids
    )


async def _revert(call: Call, key: str) -> Response:
    return await history.reverted(call, "RuleRevert", id=key)


async def _shutoffs(call: Call) -> Response:
    shutoffs = await call.nodes("Shutoffs")
    return reply({"count": len(shutoffs), "shutoffs": shutoffs})


async def _shut_off(call: Call) -> Response:
    return reply((await call.write("ShutoffCreate", input=shapes.shutoff_input(call.fields)))["shutoff"], 201)


async def _shutoff(call: Call, product: str, channel: str) -> Response:
    if not (found := await call.nodes("Shutoffs", product=product, channel=channel)):
        raise missing(f"shutoff of {product} on {channel}")
    return call.versioned(found[0], found[0]["data_version"])


async def _resume(call: Call, product: str, channel: str) -> Response:
    await call.write("ShutoffDelete", product=product, channel=channel, dataVersion=call.fields.version())
    return Response()


URLS: Urls = {
    "/rules": {"GET": _list, "POST": _create},
    "/rules/columns/{column}": {"GET": _column},
    "/rules/{key}": {"GET": _get, "POST": _update, "PUT": _update, "DELETE": _delete},
    "/rules/{key}/revisions": {"GET": _revisions, "POST": _revert},
    "/emergency_shutoff": {"GET": _shutoffs, "POST": _shut_off},
    "/emergency_shutoff/{product}/{channel}": {"GET": _shutoff, "DELETE": _resume},
}
