"""`/submit`, to which Breakpad and Crashpad clients post."""

import base64
import json
import zlib
from collections.abc import AsyncGenerator
from typing import Any

from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from rest_compat import bodies
from rest_compat.graph import Failed, Graph, Json, use_authorization
from rest_compat.media import decode_json

LARGEST_UNPACKED = 32 * 2**20
_GZIP = 16 + zlib.MAX_WBITS
# Firefox's names first, then Crashpad's and Electron's.
_PRODUCT = ("ProductName", "_productName", "prod", "product")
_VERSION = ("Version", "_version", "ver", "version")


class Discarded(Exception):
    def __init__(self, reason: str, status: int = 400) -> None:
        self.reason, self.status = reason, status


def route(graph: Graph) -> Route:
    async def endpoint(request: Request) -> Response:
        use_authorization(request, "")  # a proxy's stray credentials must not cost us a crash
        try:
            crash = _crash(*await _parts(request))
            job = (await graph.mutate(request, "SocorroSubmit", input=crash))["job"]
        except Discarded as discarded:
            return PlainTextResponse(f"Discarded={discarded.reason}\n", discarded.status)
        except Failed as failure:
            if failure.code == "INVALID":
                return PlainTextResponse(f"Discarded=malformed_bad_{failure.errors[0].field}\n", 400)
            return PlainTextResponse(
                f"{failure}\n", 503 if failure.code == "UNAVAILABLE" else 500, {"Retry-After": "60"}
            )
        return PlainTextResponse(f"CrashID=bp-{job['uuid']}\n")

    return Route("/submit", endpoint, methods=["POST"])


async def _parts(request: Request) -> tuple[dict[str, str], dict[str, bytes]]:
    """The annotations and the minidumps."""
    if bodies.content_type(request) != "multipart/form-data":
        raise Discarded("malformed_wrong_content_type")
    body = await request.body()
    if request.headers.get("content-encoding", "").strip().lower() == "gzip":
        body = _unpacked(body)

    async def stream() -> AsyncGenerator[bytes]:
        yield body

    try:
        form = await MultiPartParser(request.headers, stream(), max_part_size=LARGEST_UNPACKED).parse()
    except (MultiPartException, ValueError, LookupError):
        raise Discarded("malformed_invalid_payload_structure") from None
    try:
        parts = {
            name: part if isinstance(part, str) else await part.read() for name, part in form.multi_items()
        }
    finally:
        await form.close()
    extra = parts.pop("extra", None)
    fields = {name: part for name, part in parts.items() if isinstance(part, str)}
    if extra is not None and fields:
        raise Discarded("malformed_has_json_and_kv")
    return fields if extra is None else _from_json(extra), {
        n: p for n, p in parts.items() if isinstance(p, bytes)
    }


def _unpacked(body: bytes) -> bytes:
    unpacker = zlib.decompressobj(_GZIP)
    try:
        unpacked = unpacker.decompress(body, LARGEST_UNPACKED + 1)
    except zlib.error:
        raise Discarded("malformed_bad_gzip") from None
    if len(unpacked) > LARGEST_UNPACKED:
        raise Discarded(f"larger_than_{LARGEST_UNPACKED // 2**20}_MiB_unpacked", 413)
    if not unpacker.eof:
        raise Discarded("malformed_bad_gzip")
    return unpacked


def _from_json(extra: str | bytes) -> dict[str, str]:
    try:
        given: Any = decode_json(extra if isinstance(extra, str) else extra.decode("utf-8-sig", "replace"))
        return {
            name: value if isinstance(value, str) else json.dumps(value)
            for name, value in given.items()
            if value is not None
        }
    except (ValueError, AttributeError, RecursionError):
        raise Discarded("malformed_invalid_json") from None


def _crash(annotations: dict[str, str], dumps: dict[str, bytes]) -> Json:
    if not annotations:
        raise Discarded("malformed_no_annotations")
    return {
        "product": next((annotations[name] for name in _PRODUCT if annotations.get(name)), ""),
        "version": next((annotations[name] for name in _VERSION if annotations.get(name)), "unknown"),
        "annotations": [{"name": name, "value": value} for name, value in annotations.items()],
        "minidumps": [
            {"name": name, "content": base64.b64encode(content).decode()} for name, content in dumps.items()
        ],
    }
