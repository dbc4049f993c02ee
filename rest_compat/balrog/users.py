"""`/users` and `/csrf_token`."""

from starlette.responses import Response

from rest_compat.balrog import csrf, shapes
from rest_compat.balrog.calls import Call, Urls, missing, new_version, reply, require_login
from rest_compat.graph import Json


def permission_name(given: str) -> str:
    """In a URL, a name like `/releases/:name` may have lost its first slash, or have gained one."""
    bare = given.lstrip("/")
    return f"/{bare}" if "/" in given or bare in ("rules", "releases") else given


async def _held(call: Call, username: str) -> Json:
    nodes = await call.nodes("Permissions", usernames=[username])
    return {n["permission"]: {"data_version": n["data_version"], "options": shapes.options(n)} for n in nodes}


async def _users(call: Call) -> Response:
    names = {node["username"].lower(): node["username"] for node in await call.nodes("Permissions")}
    return reply({"users": list(names.values())})


async def _user(call: Call, username: str) -> Response:
    name = await require_login(call.graph, call.request) if username == "current" else username
    permissions = await _held(call, name)
    if not permissions and username != "current":
        raise missing(f"user {name!r} who holds a permission")
    roles = {
        node["name"]: {"data_version": node["data_version"]}
        for node in await call.nodes("Roles", usernames=[name])
    }
    return reply({"username": name, "permissions": permissions, "roles": roles})


async def _permissions(call: Call, username: str) -> Response:
    return reply(await _held(call, username))


async def _permission(call: Call, username: str, permission: str) -> Response:
    if (held := (await _held(call, username)).get(permission_name(permission))) is None:
        raise missing(f"permission {permission} of {username}")
    return call.versioned(held, held["data_version"])


def _input(call: Call, username: str, permission: str) -> Json:
    name = permission_name(permission)
    return {"username": username, "name": name, "limits": shapes.limits_input(call.fields, name)}


async def _put_permission(call: Call, username: str, permission: str) -> Response:
    if permission_name(permission) in await _held(call, username):
        return await _update_permission(call, username, permission)
    return new_version(
        (await call.write("PermissionCreate", input=_input(call, username, permission)))["permission"], 201
    )


async def _update_permission(call: Call, username: str, permission: str) -> Response:
    given = _input(call, username, permission)
    return new_version(
        (await call.write("PermissionUpdate", input=given, dataVersion=call.fields.version()))["permission"]
    )


async def _delete_permission(call: Call, username: str, permission: str) -> Response:
    await call.write(
        "PermissionDelete",
        username=username,
        name=permission_name(permission),
        dataVersion=call.fields.version(),
    )
    return Response()


async def _roles(call: Call, username: str | None = None) -> Response:
    nodes = await call.nodes("Roles", usernames=username and [username])
    return reply({"roles": list(dict.fromkeys(node["name"] for node in nodes))})


async def _grant_role(call: Call, username: str, role: str) -> Response:
    written = await call.write("RoleGrant", username=username, role=role)
    return new_version(written["role"], 201 if written["isNew"] else 200)


async def _revoke_role(call: Call, username: str, role: str) -> Response:
    await call.write("RoleRevoke", username=username, role=role, dataVersion=call.fields.version())
    return Response()


async def _csrf_token(call: Call) -> Response:
    await require_login(call.graph, call.request)
    return Response(headers={"X-CSRF-Token": csrf.issue(call.request), "Cache-Control": "no-store"})


URLS: Urls = {
    "/csrf_token": {"GET": _csrf_token},
    "/users": {"GET": _users},
    "/users/roles": {"GET": _roles},
    "/users/{username}": {"GET": _user},
    "/users/{username}/permissions": {"GET": _permissions},
    "/users/{username}/permissions/{permission:path}": {
        "GET": _permission,
        "PUT": _put_permission,
        "POST": _update_permission,
        "DELETE": _delete_permission,
    },
    "/users/{username}/roles": {"GET": _roles},
    "/users/{username}/roles/{role}": {"PUT": _grant_role, "DELETE": _revoke_role},
}
