"""`/update`: what clients ask, and the XML that they read."""

import re
from collections.abc import Mapping
from urllib.parse import unquote

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from rest_compat.graph import Failed, Graph, Json, use_authorization

_COMMON = ("product", "version", "buildId", "buildTarget", "locale", "channel")
_PARTNER = ("distribution", "distVersion")
_SEGMENTS = {
    "1": _COMMON,
    "2": (*_COMMON, "osVersion"),
    "3": (*_COMMON, "osVersion", *_PARTNER),
    "4": (*_COMMON, "osVersion", *_PARTNER, "platformVersion"),
    "5": (*_COMMON, "osVersion", *_PARTNER, "imei"),
    "6": (*_COMMON, "osVersion", "systemCapabilities", *_PARTNER),
}
_DRAWS = {"1": "MAIN", "-1": "FALLBACK"}
_ENTITIES = {
    "&": "&amp;",
    "<": "&lt;",
    ">": "&gt;",
    '"': "&quot;",
    "\n": "&#10;",
    "\r": "&#13;",
    "\t": "&#9;",
}
_SPECIAL = re.compile(f"[{''.join(_ENTITIES)}]")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def route(graph: Graph) -> Route:
    async def endpoint(request: Request) -> Response:
        if (client := _client(request)) is None:
            return _answer([], {})
        use_authorization(request, "")  # the answer is the same for everyone, and may be cached
        # Avast's proxy appends its own query, question mark and all.
        force = request.query_params.get("force", "") if request.scope["query_string"] else ""
        draw = _DRAWS.get(force.partition("?")[0], "RANDOM")
        try:
            check = await graph.one(request, "BalrogUpdateCheck", client=client, draw=draw)
        except Failed as failure:
            return PlainTextResponse(
                str(failure), {"INVALID": 400, "UNAVAILABLE": 503}.get(failure.code, 500)
            )
        rule = {"Rule-ID": check["ruleId"], "Rule-Data-Version": check["ruleDataVersion"]}
        return _answer(_lines(check), {name: str(value or "unknown") for name, value in rule.items()})

    return Route("/update/{rest:path}", endpoint)


def _client(request: Request) -> Json | None:
    raw = request.scope["raw_path"].partition(b"?")[0].decode(errors="replace").partition("/update/")[2]
    number, *values = [_unquoted(part) if "%" in part else part for part in raw.split("/")]
    names = _SEGMENTS.get(number, ())
    if not names or values[len(names) :] != ["update.xml"] or not all(values):
        return None
    client = dict(zip(names, values, strict=False))
    client.pop("platformVersion", None)
    is_ppc = client["buildTarget"].startswith("Darwin") and "PPC" in request.headers.get("user-agent", "")
    return client | {
        "version": client["version"].removesuffix("esrpre"),
        "locale": client["locale"].replace("x86 ", ""),
        "osVersion": client.get("osVersion") and _unquoted(client["osVersion"]),
        "headerArchitecture": "PPC" if is_ppc else "Intel",
    }


def _unquoted(text: str) -> str:
    """Mostly only spaces are quoted, and `unquote` is slow."""
    spaced = text.replace("%20", " ")
    return unquote(text) if "%" in spaced else spaced


def _lines(check: Json) -> list[str]:
    if update := check["update"]:
        patches = (
            {"type": each["type"].lower(), **each["file"], "binTransInclusionProof": each["inclusionProof"]}
            for each in update["patches"]
        )
        opening = _tag("update", {each["name"]: each["value"] for each in update["attributes"]})
        return [
            f"    <{opening}>",
            *(f"        <{_tag('patch', each)}/>" for each in patches),
            "    </update>",
        ]
    if check["addons"] is not None:
        addons = ({"id": each["id"], **each["file"], "version": each["version"]} for each in check["addons"])
        opening = _tag("addons", {"revision": check["addonsRevision"]})
        return [
            f"    <{opening}>",
            *(f"        <{_tag('addon', each)}/>" for each in addons),
            "    </addons>",
        ]
    return []


def _tag(name: str, attributes: Mapping[str, object]) -> str:
    texts = {key: str(value) for key, value in attributes.items() if value not in (None, "")}
    if _SPECIAL.search("".join(texts.values())):
        texts = {key: _SPECIAL.sub(_escaped, text) for key, text in texts.items()}
    pairs = [f'{key}="{text}"' for key, text in texts.items()]
    tag = " ".join([name, *pairs])
    return tag if tag.isprintable() else _NOT_XML.sub("\ufffd", tag)


def _escaped(special: re.Match[str]) -> str:
    return _ENTITIES[special[0]]


def _answer(lines: list[str], headers: Mapping[str, str]) -> Response:
    body = "\n".join(['<?xml version="1.0"?>', "<updates>", *lines, "</updates>"])
    return Response(body, 200, {"Cache-Control": "public, max-age=90", **headers}, "text/xml")
