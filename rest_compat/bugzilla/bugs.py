"""Getting, finding, filing and updating bugs."""

from functools import partial
from typing import Any

from rest_compat.bugzilla import search, shapes
from rest_compat.bugzilla.calls import Call, Method, Urls
from rest_compat.bugzilla.faults import Fault, missing, not_given
from rest_compat.bugzilla.names import CLASSIFICATION, PUBLIC_NAMES
from rest_compat.bugzilla.parameters import Parameters, Readers, is_number
from rest_compat.bugzilla.shapes import Fixed, Shape, same
from rest_compat.graph import Json

MOST_FOUND = 10_000
_TEXT, _FLAG = Parameters.text, Parameters.flag
_PEOPLE = ("creator", "assigned_to", "qa_contact")
BUG = Shape(
    "BugzillaBug",
    {
        "id": int,
        **dict.fromkeys(
            (
                "alias", "summary", "product", "component", "version", "target_milestone", "status", "priority",
                "severity", "platform", "op_sys", "url", "whiteboard", "cf_crash_signature", "groups", "is_open",
                "is_confirmed", "is_cc_accessible", "is_creator_accessible",
            ),
            same,
        ),
        "resolution": shapes.text,
        "dupe_of": shapes.number,
        **dict.fromkeys(("creation_time", "last_change_time"), shapes.time),
        **dict.fromkeys(("keywords", "see_also"), sorted),
        **dict.fromkeys(("blocks", "depends_on"), shapes.numbers),
        **dict.fromkeys(_PEOPLE, shapes.login),
        **{f"{role}_detail": shapes.person for role in _PEOPLE},
        "cc": lambda users: sorted(map(shapes.login, users)),
        "cc_detail": lambda users: list(map(shapes.person, sorted(users, key=shapes.login))),
        "flags": shapes.flags,
        "classification": Fixed(CLASSIFICATION),
        "deadline": Fixed(None),
        "tags": Fixed([]),
        "duplicates": lambda bugs: [int(bug["id"]) for bug in bugs],
    },
    extra=("tags", "duplicates"),
)  # fmt: skip

_FLAG_FIELDS: Readers = {
    "id": ("id", _TEXT), "typeId": ("type_id", _TEXT), "name": ("name", _TEXT), "requestee": ("requestee", _TEXT),
    "status": ("status", Parameters.required), "isNew": ("new", _FLAG),
}  # fmt: skip


def read_flags(parameters: Parameters, name: str) -> list[Json]:
    return [flag.read(_FLAG_FIELDS) for flag in parameters.parts(name)]


def _read_comment(parameters: Parameters, name: str) -> Json | None:
    if (comment := parameters.part(name)) is None:
        return None
    return {
        "text": comment.text("body") or comment.required("comment"),
        "isPrivate": bool(comment.flag("is_private")),
    }


def _read_privacy(parameters: Parameters, name: str) -> list[Json]:
    privacy = parameters.part(name) or Parameters({})
    return [{"id": id_, "isPrivate": privacy.flag(id_)} for id_ in privacy]


def _read_aliases(parameters: Parameters, name: str) -> Json | None:
    is_plain = isinstance(parameters.get(name), str | list)
    return {"set": parameters.words(name)} if is_plain else parameters.edit(name)


_PLACE = ("product", "component", "version", "summary")
_SHARED: Readers = {
    **{
        name: (name, _TEXT)
        for name in ("status", "resolution", "priority", "severity", "platform", "url", "whiteboard")
    },
    "opSys": ("op_sys", _TEXT),
    "targetMilestone": ("target_milestone", _TEXT),
    "assignee": ("assigned_to", _TEXT),
    "qaContact": ("qa_contact", _TEXT),
    "crashSignature": ("cf_crash_signature", _TEXT),
    "flags": ("flags", read_flags),
}
_FILED: Readers = {
    **_SHARED,
    **{name: (name, Parameters.required) for name in _PLACE},
    **{name: (name, Parameters.words) for name in ("keywords", "cc", "blocks")},
    "description": ("description", lambda given, name: given.text(name) or given.text("comment")),
    "isDescriptionPrivate": ("comment_is_private", _FLAG),
    "aliases": ("alias", Parameters.words),
    "dependsOn": ("depends_on", Parameters.words),
    "seeAlso": ("see_also", Parameters.texts),
    "groups": ("groups", Parameters.texts),
}
_ADD_OR_REMOVE = partial(Parameters.edit, ways=("add", "remove"))
_UPDATED: Readers = {
    **_SHARED,
    **{name: (name, _TEXT) for name in _PLACE},
    **{name: (name, Parameters.edit) for name in ("keywords", "blocks")},
    **{name: (name, _ADD_OR_REMOVE) for name in ("cc", "groups")},
    "dependsOn": ("depends_on", Parameters.edit),
    "seeAlso": ("see_also", _ADD_OR_REMOVE),
    "aliases": ("alias", _read_aliases),
    "duplicateOf": ("dupe_of", lambda given, name: given.text(name) or None),
    "resetAssignee": ("reset_assigned_to", _FLAG),
    "resetQaContact": ("reset_qa_contact", _FLAG),
    "isCcAccessible": ("is_cc_accessible", _FLAG),
    "isCreatorAccessible": ("is_creator_accessible", _FLAG),
    "comment": ("comment", _read_comment),
    "commentPrivacy": ("comment_is_private", _read_privacy),
}
_KNOWN_WHEN_FILING = {
    *(name for name, _ in _FILED.values()), "comment", "cc_detail", "type", "deadline", "estimated_time",
    "comment_tags", "callback", "include_fields", "exclude_fields", "Bugzilla_restrictlogin",
}  # fmt: skip
_CODES = {
    "component BLANK": 105, "summary BLANK": 107, "aliases INVALID": 103, "aliases ALREADY_EXISTS": 103,
    "seeAlso INVALID": 112, "LOOP": 116, "duplicateOf LOOP": 118, "duplicateOf BLANK": 119, "groups FORBIDDEN": 120,
    "resolution BLANK": 121, "resolution INVALID": 122, "status INVALID": 123,
}  # fmt: skip


def _by_public_names(call: Call) -> Parameters:
    return Parameters({PUBLIC_NAMES.get(name, name): value for name, value in call.parameters.items()})


async def _get(call: Call) -> Json:
    view, bugs, faults = call.view(BUG), {}, []
    for lookup in await call.read("Bugs", view, ids=call.keys("ids")):
        if node := lookup["node"]:
            bugs[node["number"]] = view(node)
            continue
        key, fault = lookup["key"], not_given(lookup["key"], lookup["outcome"])
        if not call.parameters.flag("permissive"):
            raise fault
        faults.append(
            {"id": int(key) if is_number(key) else key, "faultCode": fault.code, "faultString": str(fault)}
        )
    return {"bugs": list(bugs.values()), "faults": faults}


async def _find(call: Call) -> Json:
    given = call.parameters
    wanted = await search.filter_of(call)
    if given.flag("count_only"):
        return {"bug_count": (await call.read("BugCount", filter=wanted))["totalCount"]}
    limit, offset, view, order = (
        given.count("limit"),
        given.count("offset"),
        call.view(BUG),
        search.order_of(given),
    )
    if offset is not None and limit is None:
        raise missing("limit")
    first, bugs = min(limit or MOST_FOUND, MOST_FOUND), list[Json]()
    while True:
        found = await call.read(
            "BugSearch", view, filter=wanted, orderBy=order, first=first, offset=(offset or 0) + len(bugs)
        )
        bugs += map(view, found["nodes"])
        if limit != 0 or len(found["nodes"]) < first:
            return {"bugs": bugs}


async def _file(call: Call) -> Json:
    given = _by_public_names(call)
    if unknown := sorted(given.keys() - _KNOWN_WHEN_FILING):
        raise Fault(53, f"A new bug has no field {unknown[0]!r}.")
    fields: dict[str, Any] = given.read(_FILED)
    # When filing, an empty value asks for the default.
    fields = {name: value for name, value in fields.items() if value != "" or name in (*_PLACE, "qaContact")}
    return {"id": int((await call.write("BugCreate", input=fields))["bug"]["id"])}


async def _update(call: Call) -> Json:
    done = await call.write("BugUpdate", ids=call.keys("ids"), input=_by_public_names(call).read(_UPDATED))
    return {
        "bugs": [
            shapes.update(each) | {"alias": each["aliases"], "last_change_time": shapes.time(each["changed"])}
            for each in done["updates"]
        ]
    }


async def _history(call: Call) -> Json:
    bugs = await call.bugs("History", since=call.parameters.time("new_since"))
    return {
        "bugs": [
            {
                "id": int(bug["number"]),
                "alias": bug["aliases"],
                "history": list(map(_entry, bug["history"]["nodes"])),
            }
            for bug in bugs
        ]
    }


def _entry(edit: Json) -> Json:
    for change in edit["changes"]:
        if attachment_id := change.pop("attachmentId"):
            change["attachment_id"] = int(attachment_id)
    return {
        "when": shapes.time(edit["created"]),
        "who": shapes.login(edit["author"]),
        "changes": edit["changes"],
    }


URLS: Urls = {
    "bug": {"GET": Method(_find), "POST": Method(_file, _CODES | {"cc NOT_FOUND": 504}, needs="account")},
    "bug/{key}": {"GET": Method(_get), "PUT": Method(_update, _CODES, needs="account")},
    "bug/{key}/history": {"GET": Method(_history)},
}
