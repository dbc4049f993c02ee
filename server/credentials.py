"""Who sent a request."""

import base64
from dataclasses import replace

from starlette.requests import HTTPConnection

from db.database import Database
from db.viewer import ANONYMOUS, Viewer
from resolvers.accounts import credentials
from resolvers.context import Context
from resolvers.errors import Code, Refused


async def context_of(request: HTTPConnection) -> Context:
    """The caller's context. Wrong credentials are refused, and never taken for none."""
    state = request.scope["state"]
    shared: Context = state["context"]
    if "viewer" not in state:  # one REST request may run several operations
        authorization = state.get("authorization", request.headers.get("authorization", ""))
        state["viewer"] = await _sign_in(shared.database, authorization)
    return replace(shared, viewer=state["viewer"], address=request.client.host if request.client else "")


async def _sign_in(database: Database, authorization: str) -> Viewer:
    scheme, _, secret = authorization.strip().partition(" ")
    match scheme.lower():
        case "":
            return ANONYMOUS
        case "bearer":
            return await credentials.sign_in_with_key(database, secret.strip())
        case "basic":
            return await credentials.sign_in_with_password(database, *_login_and_password(secret.strip()))
    raise Refused.because(Code.UNAUTHENTICATED, "Send `Authorization: Bearer KEY`, or use Basic.")


def _login_and_password(encoded: str) -> tuple[str, str]:
    try:
        raw = base64.b64decode(encoded, validate=True)
    except ValueError:
        raise Refused.because(Code.UNAUTHENTICATED, "The Basic credentials are not Base64.") from None
    try:
        text = raw.decode()
    except UnicodeDecodeError:
        text = raw.decode("latin-1")  # as Python's requests sends them
    login, _, password = text.partition(":")
    return login, password
