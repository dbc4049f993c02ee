"""Products and components."""

from dataclasses import replace
from functools import partial

from rest_compat.bugzilla import shapes
from rest_compat.bugzilla.calls import Call, Method, Urls
from rest_compat.bugzilla.faults import OTHER, Fault, missing
from rest_compat.bugzilla.names import CLASSIFICATION
from rest_compat.bugzilla.parameters import Parameters, Readers
from rest_compat.bugzilla.shapes import Fixed, Shape, same
from rest_compat.graph import Json

_KINDS = ("accessible", "selectable", "enterable")
_CHOICE = Shape("BugzillaVersion", {"id": int, "name": same, "sort_key": Fixed(0), "is_active": Fixed(True)})
_FLAG_TYPE = {
    "cc_list": "", "sort_key": 0, "is_active": True, "is_requestable": True, "is_requesteeble": True,
    "is_multiplicable": True, "grant_group": None, "request_group": None,
}  # fmt: skip
_FIELDS: Readers = {
    "name": ("name", Parameters.text),
    "description": ("description", Parameters.text),
    "defaultMilestone": ("default_milestone", Parameters.text),
    "takesBugs": ("is_open", Parameters.flag),
    "hasUnconfirmed": ("has_unconfirmed", Parameters.flag),
}
_COMPONENT_FIELDS: Readers = {
    **{name: (name, Parameters.required) for name in ("product", "name", "description")},
    "defaultAssignee": ("default_assignee", Parameters.required),
    "defaultQaContact": ("default_qa_contact", Parameters.text),
    "defaultCc": ("default_cc", Parameters.words),
}
_CODES = {
    "name BLANK": 700, "name TOO_LONG": 701, "name ALREADY_EXISTS": 702, "description BLANK": 703,
    "version BLANK": 704, "defaultMilestone NOT_FOUND": 705, "ids NOT_FOUND": 106,
}  # fmt: skip


def _shape(flag_types: list[Json]) -> Shape:
    by_target: Json = {"bug": [], "attachment": []}
    for kind in flag_types:
        shown = {
            "id": int(kind["id"]),
            "name": kind["name"],
            "description": kind["name"],
            **_FLAG_TYPE,
        }
        by_target["attachment" if kind["isForAttachments"] else "bug"].append(shown)
    component = {
        **_CHOICE.keys,
        "description": same,
        **dict.fromkeys(("default_assigned_to", "default_qa_contact"), shapes.login),
        "flag_types": Fixed(by_target),
    }
    return Shape(
        "BugzillaProduct",
        {
            "id": int,
            **dict.fromkeys(
                ("name", "description", "is_active", "default_milestone", "has_unconfirmed"), same
            ),
            "classification": Fixed(CLASSIFICATION),
            "components": Shape("BugzillaComponent", component),
            "versions": _CHOICE,
            "milestones": replace(_CHOICE, fragment="BugzillaMilestone"),
        },
    )


def _of_kind(products: list[Json], kind: str) -> list[Json]:
    if kind not in _KINDS:
        raise Fault(OTHER, f"The type {kind!r} is none of {', '.join(_KINDS)}.")
    return [each for each in products if kind != "enterable" or (each["takesBugs"] and each["components"])]


async def _ids(kind: str, call: Call) -> Json:
    return {"ids": [int(each["id"]) for each in _of_kind(await call.nodes("ProductList"), kind)]}


async def _get(call: Call) -> Json:
    (ids, names), kinds = call.ids_and_names(), call.parameters.split("type")
    if not (ids or names or kinds):
        raise missing("ids", "names", "type")
    if ids or kinds:
        listed, numbers = await call.nodes("ProductList"), set(map(int, ids))
        names += [each["name"] for each in listed if int(each["id"]) in numbers]
        names += [each["name"] for kind in dict.fromkeys(kinds) for each in _of_kind(listed, kind)]
    view = call.view(_shape((await call.read("FlagTypes"))["flagTypes"]))
    return {"products": list(map(view, await call.nodes("Products", view, names=names)))}


async def _create(call: Call) -> Json:
    given = call.parameters
    product = {"name": "", "description": "", "version": given.required("version")} | given.read(_FIELDS)
    product["defaultMilestone"] = product.get("defaultMilestone") or "---"
    return {"id": int((await call.write("ProductCreate", input=product))["product"]["id"])}


async def _update(call: Call) -> Json:
    ids, names = call.ids_and_names()
    done = await call.write("ProductUpdate", ids=ids, names=names, input=call.parameters.read(_FIELDS))
    return {"products": [shapes.update(each, {"takes_bugs": "is_open"}) for each in done["updates"]]}


async def _create_component(call: Call) -> Json:
    done = await call.write("ComponentCreate", input=call.parameters.read(_COMPONENT_FIELDS))
    return {"id": int(done["component"]["id"])}


URLS: Urls = {
    **{f"product_{kind}": {"GET": Method(partial(_ids, kind))} for kind in _KINDS},
    "product": {"GET": Method(_get), "POST": Method(_create, _CODES, 201, "admin")},
    "product/{key}": {"GET": Method(_get), "PUT": Method(_update, _CODES, needs="admin")},
    "component": {
        "POST": Method(_create_component, {"name ALREADY_EXISTS": 1200, "BLANK": OTHER}, 201, "admin")
    },
}
