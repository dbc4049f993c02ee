"""Signing in and out, and users."""

import re

from rest_compat.bugzilla import groups, shapes
from rest_compat.bugzilla.calls import Call, Method, Urls
from rest_compat.bugzilla.faults import MISSING, SIGN_IN, UNKNOWN_NAME, Fault, missing
from rest_compat.bugzilla.parameters import Parameters, Readers
from rest_compat.bugzilla.shapes import Shape, View
from rest_compat.graph import Json

_ADDRESS = re.compile(r"[\w.+='-]+@[\w-]+(\.[\w-]+)+")
_SHORTEST_PART = 3
_MOST_MATCHES, _MOST_PATTERNS = 1000, 100
USER = Shape(
    "BugzillaUser",
    {
        **groups.MEMBER.keys,
        "groups": lambda nodes: [node | {"id": int(node["id"])} for node in nodes],
        **dict.fromkeys(("saved_searches", "saved_reports"), shapes.Fixed([])),
    },
)
_FOR_ACCOUNTS = frozenset({"email", "can_login", "groups"})
_FOR_ADMINS = frozenset({"email_enabled", "login_denied_text"})
_FOR_ONESELF = frozenset({"saved_searches", "saved_reports"})


def _read_address(parameters: Parameters, name: str) -> str | None:
    if (address := parameters.text(name)) is not None and not _ADDRESS.fullmatch(address.strip()):
        raise Fault(501, f"{address!r} is not an email address.")
    return address and address.strip()


_CREATED: Readers = {
    "login": ("email", _read_address),
    "realName": ("full_name", Parameters.text),
    "password": ("password", lambda given, name: given.text(name) or None),
}
_UPDATED: Readers = {
    **_CREATED,
    "password": ("password", Parameters.text),
    "emailEnabled": ("email_enabled", Parameters.flag),
    "disabledReason": ("login_denied_text", Parameters.text),
    "groups": ("groups", Parameters.edit),
}
_CHANGE_NAMES = {"login": "email", "real_name": "full_name", "disabled_reason": "login_denied_text"}
_CODES = {"login ALREADY_EXISTS": 500, "login INVALID": 501, "password TOO_SHORT": 502}


async def _log_in(call: Call) -> Json:
    if call.credentials is None or call.credentials.kind != "password":
        raise Fault(MISSING, "This call needs a login and a password.")
    restricted = any(call.parameters.flag(name) for name in ("Bugzilla_restrictlogin", "restrict_login"))
    token = (await call.write("LogIn", forThisAddress=restricted))["token"]
    return {"id": int(token.partition("-")[0]), "token": token}


async def _log_out(call: Call) -> Json:
    sent = call.credentials
    await call.write("LogOut", token=sent.secret if sent and sent.kind == "token" else "")
    return {"result": None}


async def _valid_login(call: Call) -> bool:
    if not (login := call.parameters.text("login") or (call.credentials and call.credentials.login)):
        raise missing("login")
    viewer = (await call.caller())["viewer"]
    return viewer is not None and viewer["name"].lower() == login.lower()


async def _whoami(call: Call) -> Json:
    if (viewer := (await call.caller())["viewer"]) is None:
        raise Fault(SIGN_IN, "Sign in first, with an API key, a token or a password.")
    return {**viewer, "id": int(viewer["id"])}


async def _get(call: Call) -> Json:
    given, caller, (ids, names) = call.parameters, await call.caller(), call.ids_and_names()
    patterns = [text.strip() for text in given.texts("match") or () if text.strip()]
    if not (ids or names or patterns):
        raise missing("ids", "names", "match")
    viewer = caller["viewer"]
    if viewer is None and (ids or patterns):
        raise Fault(505, "Sign in to find users by number or by a part of a name.")
    hidden = (
        frozenset() if caller["viewerIsAdmin"] else _FOR_ADMINS if viewer else _FOR_ADMINS | _FOR_ACCOUNTS
    )
    own_view, view = call.view(USER, hidden), call.view(USER, hidden | _FOR_ONESELF)

    users, faults = [], []
    for name, user in zip(
        names, await call.read("UsersNamed", view, logins=names) if names else (), strict=True
    ):
        if user:
            users.append(user)
        elif given.flag("permissive"):
            faults.append({"name": name, "error": True, "message": f"There is no user {name}."})
        else:
            raise Fault(UNKNOWN_NAME, f"There is no user {name}.")
    users += await call.nodes("Users", view, filter={"ids": ids}) if ids else []
    users += await _matching(call, view, patterns)
    found = await _in_groups(call, {user["key"]: user for user in users}, caller)
    shown = [(own_view if viewer and id_ == viewer["id"] else view)(user) for id_, user in found.items()]
    return {"users": shown} | ({"faults": faults} if given.flag("permissive") else {})


async def _matching(call: Call, view: View, patterns: list[str]) -> list[Json]:
    if len(patterns) > _MOST_PATTERNS:
        raise Fault(32000, f"Give at most {_MOST_PATTERNS} values of match.")
    first, users = min(call.parameters.count("limit") or _MOST_MATCHES, _MOST_MATCHES), []
    enabled = {} if call.parameters.flag("include_disabled") else {"isDisabled": False}
    for text in patterns:
        tries: list[Json] = [{"pattern": text}] if "*" in text else [{"logins": [text]}]
        if "*" not in text and len(text) >= _SHORTEST_PART:
            tries.append({"text": text})
        for wanted in tries:
            if found := (await call.read("Users", view, filter=wanted | enabled, first=first))["nodes"]:
                users += found
                break
    return users


async def _in_groups(call: Call, users: dict[str, Json], caller: Json) -> dict[str, Json]:
    if not (names := [name for name in call.parameters.texts("groups") or () if name]):
        return users
    if caller["viewer"] is None:
        raise Fault(505, "Sign in to find users by group.")
    await groups.named(call, View(groups.GROUP, shapes.Wishes(frozenset({"id"}))), [], names)
    only_keys = View(USER, shapes.Wishes(frozenset({"id"})))
    members = {
        user["key"]
        for user in await call.nodes("Users", only_keys, filter={"ids": list(users), "groups": names})
    }
    return {id_: user for id_, user in users.items() if id_ in members}


async def _create(call: Call) -> Json:
    call.parameters.require_any("email")
    return {"id": int((await call.write("UserCreate", input=call.parameters.read(_CREATED)))["user"]["id"])}


async def _update(call: Call) -> Json:
    ids, logins = call.ids_and_names()
    done = await call.write("UserUpdate", ids=ids, logins=logins, input=call.parameters.read(_UPDATED))
    return {"users": [shapes.update(each, _CHANGE_NAMES) for each in done["updates"]]}


URLS: Urls = {
    "login": {"GET": Method(_log_in, {"FORBIDDEN": 300})},
    "logout": {"GET": Method(_log_out)},
    "valid_login": {"GET": Method(_valid_login)},
    "whoami": {"GET": Method(_whoami)},
    "user": {"GET": Method(_get), "POST": Method(_create, _CODES, 201, "admin")},
    "user/{key}": {"GET": Method(_get), "PUT": Method(_update, _CODES, needs="admin")},
}
