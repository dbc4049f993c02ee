"""`/required_signoffs`."""

from functools import partial

from starlette.responses import Response

from rest_compat.balrog import history, shapes
from rest_compat.balrog.calls import Call, Urls, missing, new_version, reply


async def _list(call: Call, of_channel: bool) -> Response:
    given = {name: call.fields.text(name) for name in ("product", "channel", "role")}
    nodes = await call.nodes("RequiredSignoffs", filter=given | {"guardsPermissions": not of_channel})
    return reply({"count": len(nodes), "required_signoffs": [shapes.requirement(node) for node in nodes]})


async def _create(call: Call, of_channel: bool) -> Response:
    written = await call.write(
        "RequiredSignoffCreate", input=shapes.requirement_input(call.fields, of_channel=of_channel)
    )
    return new_version(written["requiredSignoff"], 201)


async def _revisions(call: Call, of_channel: bool) -> Response:
    given = shapes.requirement_input(call.fields, of_channel=of_channel)
    call.check_fields()
    parts = (given.get(name, "") for name in ("product", "channel", "role"))
    key = "/".join(part.replace("%", "%25").replace("/", "%2F") for part in parts)
    if not (await call.read("Revisions", kind="REQUIRED_SIGNOFF", key=key, first=0))["totalCount"]:
        raise missing("such required signoff")
    return await history.listed(
        call,
        "REQUIRED_SIGNOFF",
        key,
        ["required_signoffs"],
        lambda node: shapes.requirement(node["requiredSignoff"]),
    )


URLS: Urls = {
    f"/required_signoffs/{kind}{tail}": {
        method: partial(handler, of_channel=kind == "product") for method, handler in handlers.items()
    }
    for kind in ("product", "permissions")
    for tail, handlers in (("", {"GET": _list, "POST": _create}), ("/revisions", {"GET": _revisions}))
}
