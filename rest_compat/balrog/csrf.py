"""Tokens against cross-site requests, which a browser sends with the Basic credentials that it remembers.

A token is signed with the caller's own `Authorization` header. Another site cannot read that, so the server needs
no secret, and any process can check any token.
"""

import hmac
import time

from starlette.requests import Request

from rest_compat.bodies import FORMS, content_type

_LIFETIME_SECONDS = 3600


def issue(request: Request) -> str:
    return _token(request, str(int(time.time()) + _LIFETIME_SECONDS))


def is_demanded(request: Request) -> bool:
    if request.method not in ("POST", "PUT") or not request.headers.get(
        "authorization", ""
    ).lower().startswith("basic"):
        return False
    kind = content_type(request)
    return kind in FORMS or (kind != "application/json" and "origin" in request.headers)


def is_valid(request: Request, token: object) -> bool:
    expiry = str(token).partition("##")[0]
    is_fresh = expiry.isascii() and expiry.isdigit() and len(expiry) < 20 and int(expiry) > time.time()
    return is_fresh and hmac.compare_digest(
        str(token).encode(errors="replace"), _token(request, expiry).encode()
    )


def _token(request: Request, expiry: str) -> str:
    secret = request.headers.get("authorization", "").encode("latin-1")
    return f"{expiry}##{hmac.digest(secret, expiry.encode(), 'sha256').hex()}"
