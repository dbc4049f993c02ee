"""An answer as JSON, as JSONP or as a page."""

import html
import json
from typing import Any

from starlette.requests import Request
from starlette.responses import Response

from rest_compat import media
from rest_compat.bugzilla.faults import Fault
from rest_compat.media import as_json

_JSON, _HTML = "application/json", "text/html"
_OFFERED = (_JSON, "application/javascript", "text/javascript", _HTML)
_DOCUMENTATION = "https://bugzilla.readthedocs.io/en/5.0/api/"
_PAGE = '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n<title>shipgraph</title>\n<pre>{}</pre>\n</html>\n'
_HEADERS = {
    "Vary": "Accept",
    "Cache-Control": "no-store",
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Allow-Headers": "Accept, Authorization, Content-Type, X-Requested-With, "
    "X-Bugzilla-API-Key, X-Bugzilla-Login, X-Bugzilla-Password, X-Bugzilla-Token",
    "Content-Security-Policy": "default-src 'none'",
}


def reply(request: Request, body: Any, status: int = 200, callback: str | None = None) -> Response:
    kind = "text/javascript" if callback else _accepted(request.headers.get("accept", ""))
    if kind == _HTML:
        text = _PAGE.format(html.escape(json.dumps(body, indent=2, sort_keys=True, ensure_ascii=False)))
        content = text.encode(errors="backslashreplace")  # an error may quote a lone surrogate
    else:
        content = b"/**/%b(%b)" % (callback.encode(), as_json(body)) if callback else as_json(body)
    return Response(content, status, _HEADERS, f"{kind}; charset=UTF-8")


def refusal(request: Request, fault: Fault, callback: str | None) -> Response:
    body = {"error": True, "code": fault.code, "message": str(fault), "documentation": _DOCUMENTATION}
    response = reply(request, body, fault.status, callback)
    if fault.code == 32611:
        response = Response(json.dumps(body), fault.status, _HEADERS, f"{_JSON}; charset=UTF-8")
    if fault.status in (429, 503):
        response.headers["Retry-After"] = str(fault.retry_after or 1)
    return response


def _accepted(accept: str) -> str:
    """Only a type that is named counts; a wildcard does not."""
    named = [entry for entry in accept.split(",") if media.media_type(entry) in _OFFERED]
    return media.best_match(",".join(named), _OFFERED) or _JSON
