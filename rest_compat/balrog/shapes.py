"""Each kind of object in Balrog's shape, and from Balrog's fields."""

from typing import Any

from rest_compat.balrog.fields import Fields
from rest_compat.graph import Json

RULE_TEXTS = (
    "alias", "mapping", "fallbackMapping", "whitelist", "product", "channel", "version", "buildID", "buildTarget",
    "locale", "osVersion", "systemCapabilities", "distribution", "distVersion", "headerArchitecture", "comment",
)  # fmt: skip
RULE_NUMBERS = ("priority", "backgroundRate")


def rule(node: Json) -> Json:
    shown = node | {"update_type": node["update_type"].lower()}
    return shown | {"rule_id": int(node["rule_id"])} if "rule_id" in node else shown


def rule_input(fields: Fields) -> Json:
    given: Json = {name.replace("ID", "Id"): fields.text(name) for name in RULE_TEXTS if name in fields}
    given |= {name: fields.integer(name) for name in RULE_NUMBERS if name in fields}
    if (update_type := fields.text("update_type")) in (None, "minor", "major"):
        given |= {"updateType": update_type and update_type.upper()} if "update_type" in fields else {}
    else:
        fields.refuse("update_type", "This must be minor or major.")
    return given


def _products_key(permission: str) -> str:
    return "product" if permission.startswith("/") else "products"


def options(node: Json) -> Json | None:
    named = {
        _products_key(node["permission"]): node["products"],
        "actions": node["actions"],
        "method": node["method"],
    }
    return {name: value for name, value in named.items() if value is not None} or None


def limits_input(fields: Fields, permission: str) -> Json | None:
    names = {_products_key(permission): "products", "actions": "actions", "method": "method"}
    limits: dict[str, Any] = {}
    for name, value in (fields.json("options", dict) or {}).items():
        is_names = isinstance(value, list) and all(isinstance(item, str) for item in value)
        if name not in names:
            fields.refuse("options", f"{name!r} is no option of this permission.")
        elif value is None or (isinstance(value, str) if name == "method" else is_names):
            limits[names[name]] = value
        else:
            fields.refuse(
                "options", f"The option {name} must be {'text' if name == 'method' else 'a list of names'}."
            )
    return limits or None


def requirement(node: Json) -> Json:
    return {name: value for name, value in node.items() if (name, value) != ("channel", None)}


def requirement_input(fields: Fields, *, of_channel: bool) -> Json:
    names = ("product", "role", *(["channel"] if of_channel else []))
    given: Json = {name: fields.text(name, required=True) or "" for name in names}
    return (
        given | {"signoffsRequired": fields.integer("signoffs_required")}
        if "signoffs_required" in fields
        else given
    )


def shutoff_input(fields: Fields) -> Json:
    given: Json = {name: fields.text(name, required=True) or "" for name in ("product", "channel")}
    return given | {"comment": fields.text("comment")} if "comment" in fields else given
