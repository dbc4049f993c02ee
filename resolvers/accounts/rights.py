"""What each permission allows."""

from collections.abc import Iterator
from typing import NamedTuple

from db.viewer import Options, Viewer
from resolvers.errors import Code, Refused


class Need(NamedTuple):
    permission: str
    action: str
    product: str | None = None


# The ways in which each permission can be limited.
LIMITS = {
    "admin": ("products",),
    **dict.fromkeys(("rule", "release", "release_locale", "release_read_only"), ("products", "actions")),
    "emergency_shutoff": ("products", "actions"),
    "permission": ("actions",),
    "required_signoff": ("products",),
    "scheduled_change": ("actions",),
    **dict.fromkeys(("personal_data", "product", "email_campaign"), ("products",)),
    "crash_queue": (),
}
ACTIONS = ("create", "modify", "delete", "set", "unset", "enact")

# Before 2016 Balrog named permissions after its URLs. Each is a share of one of today's, by method.
URL_STYLE = {
    "/rules": ("rule", {"POST": "create"}),
    "/rules/:id": ("rule", {"POST": "modify", "PUT": "modify", "DELETE": "delete"}),
    "/rules/:id/revisions": ("rule", {"POST": "revert"}),
    "/releases": ("release", {"POST": "create"}),
    "/releases/:name": ("release", {"POST": "create modify", "PUT": "create modify", "DELETE": "delete"}),
    "/releases/:name/revisions": ("release", {"POST": "revert"}),
    "/releases/:name/builds/:platform/:locale": ("release_locale", {"PUT": "modify"}),
    "/releases/:name/read_only": ("release_read_only", {"PUT": "set unset"}),
    "/users/:id/permissions/:permission": (
        "permission",
        {"PUT": "create modify", "POST": "modify", "DELETE": "delete"},
    ),
}
METHODS = ("GET", "POST", "PUT", "DELETE")


def limits_of(permission: str) -> tuple[str, ...] | None:
    """None if there is no such permission."""
    if permission in URL_STYLE:
        return ("method",) if URL_STYLE[permission][0] == "permission" else ("method", "products")
    return LIMITS.get(permission)


def require(viewer: Viewer, *needs: Need) -> None:
    for need in needs:
        if not allows(viewer, need):
            scope = f" for {need.product}" if need.product else ""
            raise Refused.because(
                Code.FORBIDDEN,
                f"{viewer.login} lacks the permission {need.permission} ({need.action}){scope}.",
            )


def allows(viewer: Viewer, need: Need) -> bool:
    return any(
        not options.get("products") or need.product in options["products"]
        for options in _grants(viewer, need)
    )


def _grants(viewer: Viewer, need: Need) -> Iterator[Options]:
    """The options of the viewer's permissions that cover the need, leaving its product aside."""
    for name, held in viewer.permissions.items():
        options = held or {}
        if name == "admin":
            if not (options.get("products") and need.permission == "required_signoff"):
                yield options
        elif name == need.permission:
            if not options.get("actions") or need.action.replace("revert", "modify") in options["actions"]:
                yield options
        elif name in URL_STYLE and URL_STYLE[name][0] == need.permission:
            shares = URL_STYLE[name][1].items()
            if any(
                options.get("method") in (None, method) and need.action in s.split() for method, s in shares
            ):
                yield options
