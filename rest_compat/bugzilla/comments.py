"""Comments and their tags."""

from rest_compat.bugzilla import shapes
from rest_compat.bugzilla.calls import Call, Method, Urls
from rest_compat.bugzilla.faults import Fault
from rest_compat.bugzilla.parameters import number
from rest_compat.bugzilla.shapes import Shape, View, same
from rest_compat.graph import Json

COMMENT = Shape(
    "BugzillaComment",
    {
        "id": int, "bug_id": int, "count": same, "creator": shapes.login, "text": same, "time": shapes.time,
        "creation_time": shapes.time, "is_private": same, "attachment_id": shapes.number, "tags": sorted,
    },
)  # fmt: skip
_TAG_CODES = {
    "id NOT_FOUND": 111,
    "id FORBIDDEN": 110,
    "tags INVALID": 126,
    "tags TOO_LONG": 127,
    "tags TOO_SHORT": 128,
}


async def _of_bugs(call: Call) -> Json:
    view = call.view(COMMENT)
    bugs = await call.bugs("CommentsOfBugs", view, since=call.parameters.time("new_since"))
    return {
        "bugs": {bug["number"]: {"comments": list(map(view, bug["comments"]["nodes"]))} for bug in bugs},
        "comments": await _numbered(call, view, call.parameters.split("comment_ids")),
    }


async def _get(call: Call) -> Json:
    return {"bugs": {}, "comments": await _numbered(call, call.view(COMMENT), call.keys("comment_ids"))}


async def _numbered(call: Call, view: View, ids: list[str]) -> Json:
    comments = {}
    for lookup in await call.read("Comments", view, ids=list(map(number, ids))) if ids else ():
        match lookup["outcome"]:
            case "UNKNOWN":
                raise Fault(111, f"There is no comment {lookup['key']}.")
            case "PRIVATE":
                raise Fault(110, f"Comment {lookup['key']} is private.")
            case "RESTRICTED":
                raise Fault(102, f"You may not see the bug of comment {lookup['key']}.")
        comments[lookup["node"]["key"]] = view(lookup["node"])
    return comments


async def _add(call: Call) -> Json:
    given = call.parameters
    comment = {"text": given.required("comment"), "isPrivate": bool(given.flag("is_private"))}
    done = await call.write("CommentCreate", bug=given.text("id") or call.path["key"], input=comment)
    return {"id": int(done["comment"]["id"])}


async def _tag(call: Call) -> list[str]:
    given = call.parameters
    id_, tags = (
        number(given.text("comment_id") or call.path["key"]),
        {way: given.texts(way) for way in ("add", "remove")},
    )
    return sorted((await call.write("CommentTag", id=id_, tags=tags))["comment"]["tags"])


URLS: Urls = {
    "bug/comment/{key}": {"GET": Method(_get)},
    "bug/comment/{key}/tags": {"PUT": Method(_tag, _TAG_CODES, needs="account")},
    "bug/{key}/comment": {"GET": Method(_of_bugs), "POST": Method(_add, status=201, needs="account")},
}
