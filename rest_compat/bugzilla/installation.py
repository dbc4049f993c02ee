"""What the installation says of itself: its version, time, settings and fields."""

from datetime import UTC, datetime

from rest_compat.bugzilla import names, shapes
from rest_compat.bugzilla.calls import Call, Method, Urls
from rest_compat.bugzilla.faults import UNKNOWN_NAME, Fault, missing
from rest_compat.bugzilla.names import Field
from rest_compat.bugzilla.parameters import number
from rest_compat.bugzilla.shapes import Wishes
from rest_compat.graph import Json

VERSION = "5.0.4"  # of the Bugzilla whose API this is; clients choose their calls by it
_LISTED = ("rep_platform", "op_sys", "resolution", "bug_severity", "priority")
_PER_PRODUCT = ("component", "version", "target_milestone")
_TYPES = {
    **dict.fromkeys((*_LISTED, "classification", "product", "component", "bug_status"), 2),
    "cf_crash_signature": 4,
    "see_also": 7,
    "keywords": 8,
}
_MANDATORY = ("product", "component", "version", "short_desc")


async def _version(call: Call) -> Json:
    return {"version": VERSION}


async def _timezone(call: Call) -> Json:
    return {"timezone": "+0000"}


async def _extensions(call: Call) -> Json:
    await call.caller()
    return {"extensions": {}}


async def _time(call: Call) -> Json:
    await call.caller()
    now = shapes.time(datetime.now(UTC).isoformat())
    zone = {"tz_name": "UTC", "tz_short_name": "UTC", "tz_offset": "+0000"}
    return dict.fromkeys(("db_time", "web_time", "web_time_utc"), now) | zone


async def _parameters(call: Call) -> Json:
    tracker = await call.read("Settings")
    settings = {"maintainer": "", "requirelogin": str(int(tracker.pop("isPrivate")))}
    if (await call.caller())["viewer"]:
        settings["maxattachmentsize"] = str(tracker.pop("largestAttachment") // 1024)
        settings |= dict.fromkeys(("useqacontact", "usestatuswhiteboard", "usetargetmilestone"), "1")
        settings |= {"useclassification": "0", "urlbase": str(call.request.base_url), **tracker}
    return {"parameters": settings}


async def _fields(call: Call) -> Json:
    ids, given = call.ids_and_names()
    numbered = dict(enumerate(names.FIELDS, 1))
    places = {field.name: id_ for id_, field in numbered.items()}
    asked = [(id_, int(id_)) for id_ in map(number, ids)] + [
        (name, places.get(name.lower(), 0)) for name in given
    ]
    for key, id_ in asked:
        if id_ not in numbered:
            raise Fault(UNKNOWN_NAME, f"There is no field {key}.")
    wishes = Wishes(*(frozenset(call.parameters.split(f"{way}_fields")) for way in ("include", "exclude")))
    chosen = {id_: numbered[id_] for _, id_ in asked} or numbered
    values = await _values(call, [field.name for field in chosen.values()] if wishes.wants("values") else [])
    described = (_described(id_, field, values) for id_, field in chosen.items())
    return {
        "fields": [{key: value for key, value in each.items() if wishes.wants(key)} for each in described]
    }


def _described(id_: int, field: Field, values: dict[str, list[Json]]) -> Json:
    shown = {
        "id": id_,
        "name": field.name,
        "display_name": field.title,
        "type": _TYPES.get(field.name, 0),
        "is_custom": field.name.startswith("cf_"),
        "is_mandatory": field.name in _MANDATORY,
        "is_on_bug_entry": field.name.startswith("cf_"),
        "visibility_field": None,
        "visibility_values": [],
    }
    if field.name in values:
        shown |= {
            "value_field": "product" if field.name in _PER_PRODUCT else None,
            "values": values[field.name],
        }
    return shown


async def _values(call: Call, needed: list[str]) -> dict[str, list[Json]]:
    """The values of every field that has some. Those of products are read only if needed."""
    tracker = await call.read("Vocabulary")
    tracker["resolution"].insert(0, "")
    values = {name: [_value(each, place) for place, each in enumerate(tracker[name])] for name in _LISTED}
    values["classification"] = [_value(names.CLASSIFICATION, 0)]
    values["keywords"] = [{"name": name, "description": ""} for name in tracker["keywords"]]
    filing: Json = {
        "name": None,
        "isOpen": True,
        "next": [each["name"] for each in tracker["statuses"] if each["isInitial"]],
    }
    values["bug_status"] = [
        _value(status["name"], place)
        | {
            "is_open": status["isOpen"],
            "can_change_to": [{"name": name, "comment_required": False} for name in status["next"]],
        }
        for place, status in enumerate([filing, *tracker["statuses"]])
    ]
    products = await call.nodes("ProductChoices") if set(needed) & set(_PER_PRODUCT) else []
    for name in _PER_PRODUCT:
        values[name] = [
            _value(each["name"], 0) | {"is_active": True, "visibility_values": [product["name"]]}
            for product in products
            for each in product[name]
        ]
    return values


def _value(name: str | None, place: int) -> Json:
    return {"name": name, "sort_key": 100 * place, "sortkey": 100 * place, "visibility_values": []}


async def _legal_values(call: Call) -> Json:
    field = names.BY_EITHER_NAME.get(call.path["field"].lower())
    if field and field.name in _PER_PRODUCT:
        if not (product_id := call.parameters.text("product_id") or call.path.get("product")):
            raise missing("product_id")
        for product in await call.nodes("ProductChoices"):
            if int(product["id"]) == int(number(product_id)):
                return {"values": [each["name"] for each in product[field.name]]}
        raise Fault(106, f"There is no product {product_id}.")
    if field and field.name == "product":
        return {"values": [product["name"] for product in await call.nodes("ProductList")]}
    if (
        field is None
        or field.name == "keywords"
        or (values := (await _values(call, [])).get(field.name)) is None
    ):
        raise Fault(108, f"{call.path['field']!r} is not a field with a list of values.")
    return {"values": [value["name"] for value in values if value["name"] is not None]}


URLS: Urls = {
    url: {"GET": Method(answer)}
    for url, answer in {
        "version": _version,
        "timezone": _timezone,
        "extensions": _extensions,
        "time": _time,
        "parameters": _parameters,
        "field/bug": _fields,
        "field/bug/{key}": _fields,
        "field/bug/{field}/values": _legal_values,
        "field/bug/{field}/{product}/values": _legal_values,
    }.items()
}
