"""Media types, and JSON bodies."""

import json
import re
from collections.abc import Sequence
from typing import Any, NoReturn

import orjson

_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")


def media_type(header: str) -> str:
    return header.partition(";")[0].strip().lower()


def parameters(header: str) -> dict[str, str]:
    pairs = (part.partition("=") for part in header.split(";")[1:])
    return {name.strip().lower(): value.strip().strip('"') for name, _, value in pairs}


def best_match(accept: str, offered: Sequence[str]) -> str | None:
    """The offered type that an `Accept` header likes best. Of equals, the one that it names first wins."""
    if not accept.strip():
        return offered[0]
    ranges = {media_type(entry): (_quality(entry), -place) for place, entry in enumerate(accept.split(","))}

    def liking(media: str) -> tuple[float, int]:
        covering = (media, f"{media.partition('/')[0]}/*", "*/*")
        return next((ranges[each] for each in covering if each in ranges), (0, 0))

    best = max(offered, key=liking)
    return best if liking(best)[0] > 0 else None


def decode_json(text: str | bytes) -> Any:
    """Raises ValueError. Unlike orjson it lets a lone surrogate by, to be refused under its field's name."""
    try:
        return json.loads(text, parse_constant=_not_json)
    except RecursionError:
        raise ValueError("it is nested too deeply") from None


def _not_json(word: str) -> NoReturn:
    raise ValueError(f"{word} is not a JSON value")


def _quality(entry: str) -> float:
    try:
        return float(parameters(entry).get("q", 1))
    except ValueError:
        return 1


def as_json(value: object) -> bytes:
    """JSON in ASCII, which an old script reads alike whatever encoding it assumes."""
    try:
        text = orjson.dumps(value)
    except orjson.JSONEncodeError:  # such as a lone surrogate that a refusal quotes
        return json.dumps(value, separators=(",", ":")).encode()
    return text if text.isascii() else _NOT_ASCII.sub(_escaped, text.decode()).encode()


def _escaped(characters: re.Match[str]) -> str:
    return json.dumps(characters[0])[1:-1]
