"""Who sent a request."""

import base64

from starlette.requests import HTTPConnection

from db.viewer import ANONYMOUS, Viewer
from resolvers.accounts import credentials
from resolvers.context import Context
from resolvers.errors import Code, Refused
from rest_compat.graph import Credentials


async def context_of(request: HTTPConnection) -> Context:
    """The caller's context. Wrong credentials are refused, and never taken for none."""
    state, client = request.scope["state"], request.scope.get("client")
    context: Context = state["context"].of(ANONYMOUS, client[0] if client else "")
    authorization = (
        state["authorization"] if "authorization" in state else request.headers.get("authorization")
    )
    if not authorization:
        return context
    if "viewer" not in state:  # one REST request may run several operations, but is one attempt
        try:
            state["viewer"] = await _sign_in(context, authorization)
        except Refused as refusal:
            state["viewer"] = refusal
    if isinstance(state["viewer"], Refused):
        raise state["viewer"]
    return context if state["viewer"] is context.viewer else context.of(state["viewer"], context.address)


async def _sign_in(context: Context, authorization: str | Credentials) -> Viewer:
    match _from_header(authorization) if isinstance(authorization, str) else authorization:
        case Credentials("key", secret):
            return await credentials.sign_in_with_key(context.database, secret)
        case Credentials("token", secret):
            return await credentials.sign_in_with_token(context, secret)
        case Credentials("password", secret, login):
            return await credentials.sign_in_with_password(context, login, secret)
    return ANONYMOUS


def _from_header(authorization: str) -> Credentials | None:
    scheme, _, secret = authorization.strip().partition(" ")
    match scheme.lower():
        case "":
            return None
        case "bearer":
            return Credentials("token" if credentials.is_token(secret.strip()) else "key", secret.strip())
        case "basic":
            login, password = _login_and_password(secret.strip())
            return Credentials("password", password, login)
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
