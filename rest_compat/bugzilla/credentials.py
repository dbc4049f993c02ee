"""Bugzilla's ways to send credentials."""

from collections.abc import Mapping

from starlette.requests import Request

from rest_compat.bugzilla.parameters import Parameters
from rest_compat.graph import Credentials, use_authorization


def take(request: Request, parameters: Parameters, *, is_login: bool, is_jsonp: bool) -> Credentials | None:
    """Take the credentials out of the parameters, and have the request's operations run with them."""
    given = {name: parameters.text(f"Bugzilla_{name}") for name in ("api_key", "login", "password", "token")}
    # `login` and `password` are also what some calls are about, so they count only as a pair.
    is_pair = "login" in parameters and "password" in parameters
    for name in given:
        parameters.pop(f"Bugzilla_{name}", None)
        if is_pair or name in ("api_key", "token"):
            given[name] = given[name] or parameters.text(name)
            parameters.pop(name, None)
    sent = {name: value or _header(request, name) for name, value in given.items()}

    ways = [*_ways(given), *_ways(sent)]
    chosen = next((way for way in ways if way.kind == "password" or not is_login), None)
    if chosen:
        use_authorization(request, chosen)
        return chosen
    scheme, _, secret = request.headers.get("authorization", "").strip().partition(" ")
    if scheme.lower() == "bearer":
        return Credentials(
            "token" if secret.strip()[:1].isdigit() and "-" in secret else "key", secret.strip()
        )
    if scheme.lower() == "basic" and not is_jsonp:
        return Credentials("password", "")  # the server reads the header itself
    # Any site's script tag would carry the Basic credentials that a browser remembers.
    use_authorization(request, "")
    return None


def _ways(values: Mapping[str, str | None]) -> list[Credentials]:
    ways = (
        Credentials("key", values["api_key"] or ""),
        Credentials("password", (values["login"] and values["password"]) or "", values["login"] or ""),
        Credentials("token", values["token"] or ""),
    )
    return [way for way in ways if way.secret]


def _header(request: Request, name: str) -> str:
    value = request.headers.get(f"x-bugzilla-{name.replace('_', '-')}", "")
    try:
        return value.encode("latin-1").decode()
    except UnicodeError:
        return value
