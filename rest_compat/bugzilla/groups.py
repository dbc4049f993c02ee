"""Groups."""

import operator

from rest_compat.bugzilla import shapes
from rest_compat.bugzilla.calls import Call, Method, Urls
from rest_compat.bugzilla.faults import UNKNOWN_NAME, Fault
from rest_compat.bugzilla.parameters import Parameters, Readers
from rest_compat.bugzilla.shapes import Shape, View, same
from rest_compat.graph import Json

MEMBER = Shape(
    "BugzillaUser",
    {
        "id": int, "name": same, "real_name": same, "email": same, "can_login": operator.not_,
        "email_enabled": same, "login_denied_text": shapes.text,
    },
)  # fmt: skip
GROUP = Shape(
    "BugzillaGroup",
    {
        "id": int, "name": same, "description": same, "is_active": same, "is_bug_group": operator.not_,
        "user_regexp": same, "membership": lambda members: list(map(View(MEMBER), members["nodes"])),
    },
)  # fmt: skip
_FIELDS: Readers = {
    "name": ("name", Parameters.text),
    "description": ("description", Parameters.text),
    "isActive": ("is_active", Parameters.flag),
    "loginPattern": ("user_regexp", Parameters.text),
}
_CODES = {
    "name BLANK": 800,
    "name ALREADY_EXISTS": 801,
    "description BLANK": 802,
    "loginPattern INVALID": 803,
}


async def named(call: Call, view: View, ids: list[str], names: list[str]) -> list[Json]:
    """These of the caller's groups, or with none named all of them."""
    groups = await call.nodes("Groups", view)
    by_id, by_name = (
        {group["key"]: group for group in groups},
        {group["label"].lower(): group for group in groups},
    )
    asked = [(id_, by_id.get(id_.lstrip("0"))) for id_ in ids] + [
        (name, by_name.get(name.lower())) for name in names
    ]
    found = {}
    for key, group in asked:
        if group is None:
            raise Fault(UNKNOWN_NAME, f"You are in no group {key}.")
        found[group["key"]] = group
    return list(found.values()) or groups


async def _get(call: Call) -> Json:
    if not (await call.caller())["viewerIsAdmin"]:
        raise Fault(805, "Only an admin may read groups.")
    view = call.view(GROUP, frozenset(() if call.parameters.flag("membership") else ["membership"]))
    return {"groups": list(map(view, await named(call, view, *call.ids_and_names())))}


async def _create(call: Call) -> Json:
    group = {"name": "", "description": "", "isActive": False} | call.parameters.read(_FIELDS)
    return {"id": int((await call.write("GroupCreate", input=group))["group"]["id"])}


async def _update(call: Call) -> Json:
    ids, names = call.ids_and_names()
    done = await call.write("GroupUpdate", ids=ids, names=names, input=call.parameters.read(_FIELDS))
    return {"groups": [shapes.update(each, {"login_pattern": "user_regexp"}) for each in done["updates"]]}


URLS: Urls = {
    "group": {"GET": Method(_get, needs="account"), "POST": Method(_create, _CODES, 201, "admin")},
    "group/{key}": {"GET": Method(_get, needs="account"), "PUT": Method(_update, _CODES, needs="admin")},
}
