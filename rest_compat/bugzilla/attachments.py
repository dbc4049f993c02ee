"""Attachments."""

from rest_compat.bugzilla import shapes
from rest_compat.bugzilla.bugs import read_flags
from rest_compat.bugzilla.calls import Call, Method, Urls
from rest_compat.bugzilla.faults import NO_RIGHT, OTHER, Fault, missing
from rest_compat.bugzilla.parameters import Parameters, Readers, number
from rest_compat.bugzilla.shapes import Shape, View, same
from rest_compat.graph import Json

ATTACHMENT = Shape(
    "BugzillaAttachment",
    {
        **dict.fromkeys(("id", "bug_id", "is_private", "is_obsolete", "is_patch"), int),
        **dict.fromkeys(("file_name", "summary", "content_type", "size", "data"), same),
        **dict.fromkeys(("creation_time", "last_change_time"), shapes.time),
        "creator": shapes.login,
        "flags": shapes.flags,
    },
)
_DESCRIBING = {"fileName": "file_name", "summary": "summary", "contentType": "content_type"}
_SHARED: Readers = {
    "isPatch": ("is_patch", Parameters.flag),
    "isPrivate": ("is_private", Parameters.flag),
    "comment": ("comment", Parameters.text),
    "flags": ("flags", read_flags),
}
_ATTACHED: Readers = {
    **_SHARED,
    **{field: (name, Parameters.required) for field, name in _DESCRIBING.items()},
    "data": ("data", Parameters.required),
}
_UPDATED: Readers = {
    **_SHARED,
    **{field: (name, Parameters.text) for field, name in _DESCRIBING.items()},
    "isObsolete": ("is_obsolete", Parameters.flag),
}
_CHANGE_NAMES = {
    "attachments.description": "summary", "attachments.filename": "file_name", "attachments.mimetype": "content_type",
    "attachments.ispatch": "is_patch", "attachments.isprivate": "is_private", "attachments.isobsolete": "is_obsolete",
}  # fmt: skip
_CODES = {
    "data TOO_LONG": 600, "contentType INVALID": 601, "fileName BLANK": 603, "summary BLANK": 604, "data BLANK": 606,
    "ids NOT_FOUND": OTHER,
}  # fmt: skip


async def _of_bugs(call: Call) -> Json:
    view = call.view(ATTACHMENT)
    bugs = await call.bugs("AttachmentsOfBugs", view)
    return {
        "bugs": {bug["number"]: list(map(view, bug["attachments"]["nodes"])) for bug in bugs},
        "attachments": await _numbered(call, view, call.parameters.split("attachment_ids")),
    }


async def _get(call: Call) -> Json:
    return {
        "bugs": {},
        "attachments": await _numbered(call, call.view(ATTACHMENT), call.keys("attachment_ids")),
    }


async def _numbered(call: Call, view: View, ids: list[str]) -> Json:
    found = await call.read("Attachments", view, ids=list(map(number, ids))) if ids else []
    for lookup in found:
        if lookup["outcome"] == "PRIVATE":
            raise Fault(NO_RIGHT, f"Attachment {lookup['key']} is private.")
        if lookup["outcome"] == "RESTRICTED":
            raise Fault(102, f"You may not see the bug of attachment {lookup['key']}.")
    return {node["key"]: view(node) for lookup in found if (node := lookup["node"])}


async def _attach(call: Call) -> Json:
    if "data" not in call.parameters:
        raise missing("data")
    done = await call.write("AttachmentCreate", bugs=call.keys("ids"), input=call.parameters.read(_ATTACHED))
    return {"ids": [int(each["id"]) for each in done["attachments"]]}


async def _update(call: Call) -> Json:
    done = await call.write("AttachmentUpdate", ids=call.keys("ids"), input=call.parameters.read(_UPDATED))
    return {
        "attachments": [
            shapes.update(each, _CHANGE_NAMES) | {"last_change_time": shapes.time(each["changed"])}
            for each in done["updates"]
        ]
    }


URLS: Urls = {
    "bug/attachment/{key}": {"GET": Method(_get), "PUT": Method(_update, _CODES, needs="account")},
    "bug/{key}/attachment": {"GET": Method(_of_bugs), "POST": Method(_attach, _CODES, 201, "account")},
}
