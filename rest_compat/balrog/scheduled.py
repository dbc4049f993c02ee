"""`/scheduled_changes`."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from starlette.responses import Response

from rest_compat.balrog import history, shapes
from rest_compat.balrog.calls import Call, Handler, Urls, missing, new_version, reply
from rest_compat.balrog.fields import Fields, milliseconds
from rest_compat.balrog.users import permission_name
from rest_compat.graph import Json

_CHANGE_TYPES = ("insert", "update", "delete")


class Subject(NamedTuple):
    """A kind of object that changes are scheduled for."""

    kind: str
    field: str
    key: tuple[str, ...]
    read: Callable[[Fields], Json]
    show: Callable[[Json], Json]
    has_channel: bool | None = None  # which of the two kinds of required signoff

    def owns(self, change: Json) -> bool:
        values = change[self.field]
        return values is not None and self.has_channel in (None, values.get("channel") is not None)


def _rule(fields: Fields) -> Json:
    return shapes.rule_input(fields) | ({"id": id_} if (id_ := fields.text("rule_id")) else {})


def _release(fields: Fields) -> Json:
    given: Json = {"name": fields.text("name", required=True)}
    given |= {"product": product} if (product := fields.text("product")) else {}
    given |= {"readOnly": fields.flag("read_only")} if fields.raw("read_only") is not None else {}
    return given | ({"blob": blob} if (blob := fields.json("data", dict)) is not None else {})


def _permission(fields: Fields) -> Json:
    name = permission_name(fields.text("permission", required=True) or "")
    given: Json = {"username": fields.text("username", required=True) or "", "name": name}
    return given | {"limits": shapes.limits_input(fields, name)} if "options" in fields else given


def _shown_permission(node: Json) -> Json:
    return {"username": node["username"], "permission": node["permission"], "options": shapes.options(node)}


def _requirements(*key: str) -> Subject:
    read = partial(shapes.requirement_input, of_channel="channel" in key)
    return Subject("REQUIRED_SIGNOFF", "requiredSignoff", key, read, shapes.requirement, "channel" in key)


_SUBJECTS = {
    "rules": Subject("RULE", "rule", (), _rule, shapes.rule),
    "releases": Subject("RELEASE", "release", ("name",), _release, dict),
    "permissions": Subject(
        "PERMISSION", "permission", ("username", "permission"), _permission, _shown_permission
    ),
    "required_signoffs/product": _requirements("product", "channel", "role"),
    "required_signoffs/permissions": _requirements("product", "role"),
    "emergency_shutoff": Subject("SHUTOFF", "shutoff", ("product", "channel"), shapes.shutoff_input, dict),
}


def _shown(subject: Subject, change: Json) -> Json:
    shown = subject.show(change[subject.field]) | {
        "sc_id": int(change["id"]),
        "sc_data_version": change["dataVersion"],
        "data_version": change["baseDataVersion"],
        "change_type": change["type"].lower(),
        "scheduled_by": change["scheduledBy"],
        "complete": change["complete"],
        "when": milliseconds(change["when"]),
        "signoffs": {each["username"]: each["role"] for each in change["signoffs"]},
    }
    if subject.kind == "RULE":
        shown["rule_id"] = None if change["type"] == "INSERT" else int(change["key"])
        shown |= {
            f"telemetry_{part}": change[f"telemetry{part.title()}"]
            for part in ("product", "channel", "uptake")
        }
    if "requiredSignoffs" in change:
        shown["required_signoffs"] = {each["role"]: each["required"] for each in change["requiredSignoffs"]}
    return shown


def _input(subject: Subject, fields: Fields) -> Json:
    readers: dict[str, tuple[str, Callable[[str], object]]] = {
        "when": ("when", fields.instant),
        "telemetry_product": ("telemetryProduct", fields.text),
        "telemetry_channel": ("telemetryChannel", fields.text),
        "telemetry_uptake": ("telemetryUptake", partial(fields.integer, largest=2**62)),
    }
    given = {new: read(old) for old, (new, read) in readers.items() if old in fields}
    given |= {"baseDataVersion": base} if (base := fields.integer("data_version")) is not None else {}
    return given | {subject.field: subject.read(fields)}


async def _own(call: Call, subject: Subject, sc_id: str) -> Json:
    change: Json | None = await call.read("ScheduledChange", id=sc_id, withBlob=False)
    if change is None or not subject.owns(change):
        raise missing(f"scheduled change {sc_id} of this kind")
    return change


async def _list(call: Call, subject: Subject) -> Response:
    nodes = await call.nodes(
        "ScheduledChanges", kind=subject.kind, complete=None if call.fields.flag("all") else False
    )
    changes = [_shown(subject, node) for node in nodes if subject.owns(node)]
    return reply({"count": len(changes), "scheduled_changes": changes})


async def _create(call: Call, subject: Subject) -> Response:
    given = _input(subject, call.fields)
    change_type = call.fields.text("change_type") or ("update" if "baseDataVersion" in given else "insert")
    if change_type not in _CHANGE_TYPES:
        call.fields.refuse("change_type", f"This must be one of: {', '.join(_CHANGE_TYPES)}.")
        call.check_fields()
    if subject.kind == "RULE" and change_type != "insert":
        call.fields.text("rule_id", required=True)
    written = await call.write("ScheduledChangeCreate", type=change_type.upper(), input=given)
    return reply({"sc_id": int(written["scheduledChange"]["id"])})


async def _get(call: Call, subject: Subject, sc_id: str) -> Response:
    await _own(call, subject, sc_id)
    change = await call.found(f"scheduled change {sc_id}", "ScheduledChange", id=sc_id)
    return call.versioned({"scheduled_change": _shown(subject, change)}, change["dataVersion"])


async def _update(call: Call, subject: Subject, sc_id: str) -> Response:
    change = await _own(call, subject, sc_id)
    call.fields.default_to({name: change[subject.field][name] for name in subject.key})
    if call.fields.text("change_type") not in (None, change["type"].lower()):
        call.fields.refuse("change_type", "This cannot be changed. Schedule a new change.")
    changes, version = _input(subject, call.fields), call.fields.version("sc_data_version")
    return new_version(
        (await call.write("ScheduledChangeUpdate", id=sc_id, dataVersion=version, changes=changes))[
            "scheduledChange"
        ]
    )


async def _act(call: Call, subject: Subject, sc_id: str, operation: str, **variables: object) -> Response:
    await _own(call, subject, sc_id)
    await call.write(operation, id=sc_id, **variables)
    return Response()


async def _delete(call: Call, subject: Subject, sc_id: str) -> Response:
    return await _act(call, subject, sc_id, "ScheduledChangeDelete", dataVersion=call.fields.version())


async def _sign(call: Call, subject: Subject, sc_id: str) -> Response:
    return await _act(
        call, subject, sc_id, "SignoffCreate", role=call.fields.text("role", required=True) or ""
    )


async def _unsign(call: Call, subject: Subject, sc_id: str) -> Response:
    return await _act(call, subject, sc_id, "SignoffDelete", username=call.fields.text("username"))


async def _revisions(call: Call, subject: Subject, sc_id: str, ignored: str = "") -> Response:
    key = (await _own(call, subject, sc_id))["id"]
    names = ["revisions", "scheduled_changes"]
    return await history.listed(
        call, "SCHEDULED_CHANGE", key, names, lambda node: _shown(subject, node["scheduledChange"])
    )


async def _revert(call: Call, subject: Subject, sc_id: str, ignored: str = "") -> Response:
    await _own(call, subject, sc_id)
    return await history.reverted(call, "ScheduledChangeRevert", id=sc_id)


_TAILS: dict[str, dict[str, Handler]] = {
    "": {"GET": _list, "POST": _create},
    "/{sc_id}": {"GET": _get, "POST": _update, "DELETE": _delete},
    "/{sc_id}/enact": {"POST": partial(_act, operation="ScheduledChangeEnact")},
    "/{sc_id}/signoffs": {"POST": _sign, "DELETE": _unsign},
    "/{sc_id}/revisions": {"GET": _revisions, "POST": _revert},
    "/{sc_id}/{ignored}/revisions": {"GET": _revisions, "POST": _revert},
}
URLS: Urls = {
    f"/scheduled_changes/{name}{tail}": {
        method: partial(handler, subject=subject) for method, handler in handlers.items()
    }
    for name, subject in _SUBJECTS.items()
    for tail, handlers in _TAILS.items()
}
