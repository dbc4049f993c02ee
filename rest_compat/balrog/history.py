"""Lists of revisions, reverting, and `/history`."""

from collections.abc import Callable, Sequence
from functools import partial

from starlette.responses import PlainTextResponse, Response

from rest_compat.balrog.calls import Call, Urls, missing, reply
from rest_compat.balrog.fields import milliseconds
from rest_compat.graph import Error, Failed, Json

_PAGE_SIZE = 10
_FETCHED_AT_ONCE = 1000
_OBJECTS = ("release", "rule", "permission")
_FIELDS = {"data": "blob", "rule_id": "id", "buildID": "buildId"}


async def listed(
    call: Call, kind: str, key: str, names: Sequence[str], shape: Callable[[Json], Json]
) -> Response:
    page, limit = call.fields.integer("page"), call.fields.integer("limit")
    for name, number in (("page", page), ("limit", limit)):
        if number is not None and number < 1:
            call.fields.refuse(name, "This must be 1 or more.")
    call.check_fields()
    size = limit or (page and _PAGE_SIZE)
    start = ((page or 1) - 1) * (size or 0)
    end = size and start + size

    nodes: list[Json] = []
    after = None
    while True:
        first = min(_FETCHED_AT_ONCE, end - len(nodes)) if end else _FETCHED_AT_ONCE
        found = await call.read("Revisions", kind=kind, key=key, first=first, after=after)
        nodes, after = nodes + found["nodes"], found["pageInfo"]["endCursor"]
        if not found["pageInfo"]["hasNextPage"] or len(nodes) == end:
            break
    entries = [_stamp(node) | shape(node) for node in nodes[start:]]
    return reply({"count": found["totalCount"], **dict.fromkeys(names, entries)})


def _stamp(node: Json) -> Json:
    return {
        "change_id": int(node["id"]),
        "changed_by": node["changedBy"],
        "timestamp": milliseconds(node["changed"]),
        "data_version": node["dataVersion"],
    }


async def reverted(call: Call, operation: str, **target: str) -> Response:
    await call.write(operation, revisionId=call.fields.text("change_id", required=True) or "", **target)
    return PlainTextResponse("Reverted.")


async def _show(call: Call, kind: str, change_id: str, field: str, *, as_diff: bool) -> Response:
    if kind not in _OBJECTS:
        raise Failed(
            Error("BAD_REQUEST", f"{kind!r} has no history here. Choose from: {', '.join(_OBJECTS)}.")
        )
    revision = await call.read("Revision", id=change_id)
    if revision is None or revision["kind"] != kind.upper():
        raise missing(f"change {change_id} of a {kind}")
    if not as_diff and field in ("change_id", "timestamp"):
        return PlainTextResponse(str(_stamp(revision)[field]))
    shown = await call.read("RevisionField", id=change_id, field=_FIELDS.get(field, field), asDiff=as_diff)
    text = shown["diff" if as_diff else "text"]
    return PlainTextResponse("NULL" if text is None else text)


URLS: Urls = {
    f"/history/{way}/{{kind}}/{{change_id}}/{{field}}": {"GET": partial(_show, as_diff=way == "diff")}
    for way in ("view", "diff")
}
