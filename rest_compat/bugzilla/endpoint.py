"""From a request under `/rest/` to the method that answers it."""

import re
from collections.abc import Mapping
from urllib.parse import unquote

from starlette.convertors import PathConvertor, register_url_convertor
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from rest_compat import bodies
from rest_compat.bugzilla import credentials, faults, replies
from rest_compat.bugzilla.calls import Call, Method, Urls
from rest_compat.bugzilla.faults import Fault
from rest_compat.bugzilla.parameters import Parameters, Repeated
from rest_compat.graph import Failed, Graph, Json

_METHODS = ["GET", "POST", "PUT", "DELETE", "PATCH", "OPTIONS"]
_WRONG = {"key": 306, "password": 300, "token": faults.OTHER}
_CALLBACK = re.compile(r"[A-Za-z0-9_.\[\]]+")


class _Anything(PathConvertor):
    regex = "(?s:.*)"  # Starlette's own stops at a line break


register_url_convertor("anything", _Anything())


def mounted(graph: Graph, urls: Urls) -> list[Route]:
    patterns = {
        re.compile(re.sub(r"\{(\w+)\}", r"(?P<\1>[^/]+)", url)): methods for url, methods in urls.items()
    }

    async def endpoint(request: Request) -> Response:
        callback = None
        try:
            callback = _callback(Parameters(query := _query(request)))
            methods, path = _resource(request, patterns)
            if request.method == "OPTIONS":
                return _options(request, methods)
            if (method := methods.get(request.method.replace("HEAD", "GET"))) is None:
                raise Fault(32614, f"This URL takes {' and '.join(methods)}, but not {request.method}.")
            parameters = Parameters(await _body(request) | query)
            callback = _callback(parameters)
            sent = credentials.take(
                request, parameters, is_login=request.path_params["path"] == "login", is_jsonp=bool(callback)
            )
            answer = await _answer(method, Call(graph, request, parameters, path, sent))
            return replies.reply(request, answer, method.status, callback)
        except Fault as fault:
            return replies.refusal(request, fault, callback)

    return [Route(path, endpoint, methods=_METHODS) for path in ("/rest", "/rest/{path:anything}")]


def _query(request: Request) -> Json:
    lists: dict[str, Repeated] = {}
    for name, value in request.query_params.multi_items():
        lists.setdefault(name, Repeated()).append(value)
    return {name: values if len(values) > 1 else values[0] for name, values in lists.items()}


def _callback(parameters: Parameters) -> str | None:
    if (name := parameters.text("callback")) and not _CALLBACK.fullmatch(name):
        raise Fault(32611, "A callback's name may hold only letters, digits and _ . [ ]")
    return name


def _resource(
    request: Request, patterns: Mapping[re.Pattern[str], dict[str, Method]]
) -> tuple[dict[str, Method], dict[str, str]]:
    # Still encoded, because a name may hold a slash.
    path = request.scope["raw_path"].decode(errors="replace").partition("?")[0].partition("/rest/")[2]
    for pattern, methods in patterns.items():
        if found := pattern.fullmatch(path):
            return methods, {name: unquote(value) for name, value in found.groupdict().items()}
    raise Fault(32614, f"There is no resource /rest/{path}.")


def _options(request: Request, methods: Mapping[str, Method]) -> Response:
    response = replies.reply(request, {})
    response.headers["Allow"] = response.headers["Access-Control-Allow-Methods"] = ", ".join(methods)
    return response


async def _body(request: Request) -> Json:
    if not (raw := (await request.body()).strip()):
        return {}
    # Any site can make a browser post a form or plain text, with the Basic credentials that it remembers.
    if bodies.content_type(request) != "application/json":
        raise Fault(32613, "A request's body must be sent as application/json.")
    if raw == b"null":
        raise Fault(faults.OTHER, "The body must be one JSON object.")
    try:
        return await bodies.json_object(request)
    except Failed as failure:
        raise Fault(faults.OTHER, str(failure)) from None


async def _answer(method: Method, call: Call) -> object:
    try:
        try:
            return await method.answer(call)
        except (Fault, Failed):
            await _check_caller(method, call)
            raise
    except Failed as failure:
        wrong = {"UNAUTHENTICATED": _WRONG[call.credentials.kind]} if call.credentials else {}
        raise faults.translated(failure, {**method.codes, **wrong}) from None


async def _check_caller(method: Method, call: Call) -> None:
    """Who is calling comes before every other fault."""
    caller = await call.caller()
    if method.needs and caller["viewer"] is None:
        raise Fault(faults.SIGN_IN, "Sign in first, with an API key, a token or a password.")
    if method.needs == "admin" and not caller["viewerIsAdmin"]:
        raise Fault(faults.NO_RIGHT, "Only an admin may do this.")
