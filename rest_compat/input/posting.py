"""POST: a flat JSON object as a `FeedbackInput`."""

from typing import Any

from starlette.requests import Request

from rest_compat.graph import Error, Failed, Graph, Json
from rest_compat.media import decode_json

_FIELDS = (
    "happy", "description", "product", "channel", "version", "platform", "locale", "country", "manufacturer",
    "device", "category", "url", "email", "user_agent", "source", "campaign",
)  # fmt: skip
_STAND_INS = {"happy": True, "description": "", "product": ""}  # for the required fields
_NULLABLE = ("url", "email", "category")
_OLD_NAMES = {"userAgent": "user_agent", "context": "non_field_errors"}


async def answer(graph: Graph, request: Request) -> Json:
    body = _body(await request.body())
    faults = {name: fault for name in _FIELDS if (fault := _type_fault(name, body))}
    errors = [Error("INVALID", fault, name) for name, fault in faults.items()]
    fields = _STAND_INS | {name: body[name] for name in _FIELDS if name in body and name not in faults}
    fields["userAgent"] = fields.pop("user_agent", None)
    fields["context"] = {key: value for key, value in body.items() if key not in _FIELDS}
    try:
        # Even a post with wrong types is checked, so that one answer names all its faults.
        payload = await graph.mutate(request, "InputPost", input=fields, dryRun=bool(errors))
    except Failed as failure:
        renamed = (e._replace(field=_OLD_NAMES.get(e.field or "", e.field)) for e in failure.errors)
        raise Failed(*(error for error in renamed if error.field not in faults), *errors) from None
    if errors:
        raise Failed(*errors)
    stored: Json = payload["feedback"]
    return stored


def _body(raw: bytes) -> Json:
    try:
        body = decode_json(raw)
    except ValueError as error:
        raise Failed(Error("BAD_REQUEST", f"The body is not JSON: {error}.")) from None
    if not isinstance(body, dict):
        raise Failed(Error("INVALID", "The body must be one JSON object.", "non_field_errors"))
    return body


def _type_fault(name: str, body: Json) -> str | None:
    if name not in body:
        return "This field is required." if name in _STAND_INS else None
    value: Any = body[name]
    if name == "happy":
        return None if isinstance(value, bool) else "This must be true or false."
    return (
        None if isinstance(value, str) or (value is None and name in _NULLABLE) else "This must be a string."
    )
