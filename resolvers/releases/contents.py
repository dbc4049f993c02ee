"""Reading and changing the parts of a blob. Nothing here changes a blob in place."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from db import version_names

Json: TypeAlias = Mapping[str, Any]

PATCH_TYPES = ("complete", "partial")
_LONGEST_VERSION = 100


class Patch(NamedTuple):
    type: str
    source: str
    size: int
    hash_value: str
    file_url: str | None


class Locale(NamedTuple):
    code: str
    build_id: str | None
    app_version: str | None
    display_version: str | None
    patches: list[Patch]


class Platform(NamedTuple):
    name: str
    alias_of: str | None
    locales: list[Locale]


def summary(blob: Json) -> dict[str, Any]:
    """What lists show of a blob, so that they need not read it."""
    return {"schema_version": blob["schema_version"], "version_name": _version_name(blob)}


def platforms(blob: Json) -> list[Platform]:
    def locales(platform: Json) -> Iterator[Locale]:
        for code, locale in sorted(platform.get("locales", {}).items()):
            keys = {**blob, **locale}
            patches = [
                Patch(kind, patch["from"], int(patch["filesize"]), patch["hashValue"], patch.get("fileUrl"))
                for kind in PATCH_TYPES
                for patch in patches_of(locale, kind)
            ]
            versions = keys.get("appVersion", keys.get("extv")), keys.get("displayVersion", keys.get("appv"))
            yield Locale(code, build_id(platform, locale), *versions, patches)

    named = sorted(blob.get("platforms", {}).items())
    return [Platform(name, platform.get("alias"), list(locales(platform))) for name, platform in named]


def patches_of(locale: Json, kind: str) -> Sequence[Json]:
    return [locale[kind]] if kind in locale else locale.get(f"{kind}s", ())


def build_id(platform: Json, locale: Json) -> str | None:
    found = locale.get("buildID", platform.get("buildID"))
    return None if found is None else str(int(found) if isinstance(found, float) else found)


def followed(parent: Json, name: str) -> Json:
    """A platform of a blob or add-on or, if it is an alias, the one that it points to. Empty if there is none."""
    all_platforms = parent.get("platforms", {})
    platform: Json = all_platforms.get(name, {})
    return all_platforms.get(platform["alias"], {}) if "alias" in platform else platform


def build(blob: Json, platform: str, locale: str) -> Any:
    return blob.get("platforms", {}).get(platform, {}).get("locales", {}).get(locale)


def with_build(blob: Json, platform: str, locale: str, data: Any, aliases: Sequence[str]) -> Json:
    all_platforms = dict(blob.get("platforms", {}))
    name = all_platforms.get(platform, {}).get("alias", platform)
    stored = all_platforms.get(name, {})
    all_platforms[name] = {**stored, "locales": {**stored.get("locales", {}), locale: data}}
    return {**blob, "platforms": {alias: {"alias": name} for alias in aliases} | all_platforms}


def _version_name(blob: Json) -> str | None:
    """The version that a blob ships: its own or, as nightlies have it, the latest among its locales."""
    if own := _shown_version(blob):
        return own
    locales = (
        each
        for platform in blob.get("platforms", {}).values()
        for each in platform.get("locales", {}).values()
    )
    return max(set(filter(None, map(_shown_version, locales))), key=version_names.sort_key, default=None)


def _shown_version(part: Json) -> str | None:
    for key in ("displayVersion", "appv", "appVersion"):
        if 0 < len(shown := part.get(key, "")) <= _LONGEST_VERSION:
            return re.sub(r" Beta (\d+)$", r"b\1", shown)  # crashes and feedback say 44.0b2
    return None
