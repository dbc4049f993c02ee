"""A request's body as a dict, whether it came as JSON or as a form."""

from typing import Any

from starlette.exceptions import HTTPException
from starlette.requests import Request

from rest_compat.graph import Error, Failed
from rest_compat.media import decode_json, media_type

FORMS = ("application/x-www-form-urlencoded", "multipart/form-data")
_LARGEST_PART = 2**30  # the server limits the whole body


def content_type(request: Request) -> str:
    return media_type(request.headers.get("content-type", ""))


async def form_items(request: Request) -> list[tuple[str, str]]:
    """A form's fields in order. A file counts as its text."""
    try:
        async with request.form(max_part_size=_LARGEST_PART) as form:
            return [
                (
                    name,
                    value
                    if isinstance(value, str)
                    else (await value.read()).decode(errors="surrogateescape"),
                )
                for name, value in form.multi_items()
            ]
    except (HTTPException, ValueError) as error:
        if getattr(error, "status_code", None) == 413:
            raise
        raise Failed(
            Error("BAD_REQUEST", f"The form cannot be read: {getattr(error, 'detail', error)}")
        ) from None


async def json_object(request: Request) -> dict[str, Any]:
    """An empty body, and `null`, are an empty object."""
    raw = await request.body()
    try:
        body = decode_json(raw) if raw.strip() else None
    except ValueError as error:
        raise Failed(Error("BAD_REQUEST", f"The body is not JSON: {error}.")) from None
    if not isinstance(body, dict | None):
        raise Failed(Error("BAD_REQUEST", "The body must be one JSON object."))
    return body or {}
