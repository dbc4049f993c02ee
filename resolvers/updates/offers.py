"""What a blob offers to one client."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import starmap
from typing import Any, NamedTuple

from resolvers.releases import contents, update_lines
from resolvers.releases.contents import Json
from resolvers.rules.conditions import fallback_channel, parse_version
from resolvers.updates.catalog import Blob, Catalog
from resolvers.updates.matching import Client

_PLACEHOLDER = re.compile(r"%([A-Z_]+|[a-z_]+)%")
_COUNTED_DOWNLOADS = "http://download.mozilla.org"  # its bouncer is told of forced checks
_VERSION_NAMES = ("displayVersion", "appVersion", "platformVersion")
_OWN_NAMES = (
    "billboardURL", "showPrompt", "showNeverForVersion", "actions", "openURL", "notificationURL", "alertURL",
    "promptWaitTime", "backgroundInterval", "binTransMerkleRoot", "binTransCertificate", "binTransSCTList",
)  # fmt: skip


class File(NamedTuple):
    url: str
    hash_function: str | None
    hash_value: str
    size: int


class Patch(NamedTuple):
    type: str
    file: File
    inclusion_proof: str | None


class Addon(NamedTuple):
    id: str
    version: str
    file: File


@dataclass(slots=True)
class Attribute:
    name: str
    value: str


class Update(NamedTuple):
    texts: dict[str, str]
    patches: list[Patch]

    @property
    def display_version(self) -> str | None:
        return self.texts.get("displayVersion", self.texts.get("version"))

    @property
    def attributes(self) -> list[Attribute]:
        return list(starmap(Attribute, self.texts.items()))


def desupport_notice(blob: Blob, client: Client, update_type: str) -> Update:
    words = {"LOCALE": client.locale, "VERSION": client.version, "OS": client.build_target.partition("_")[0]}
    url = _filled(blob["detailsUrl"], words)
    return Update(
        {
            "type": update_type,
            "unsupported": "true",
            "detailsURL": url,
            "displayVersion": blob["displayVersion"],
        },
        [],
    )


def addons(blob: Blob, client: Client) -> Iterator[Addon]:
    for id_, addon in sorted(blob.get("vendors", blob.get("addons", {})).items()):
        file = contents.followed(addon, client.build_target) or contents.followed(addon, "default")
        if "fileUrl" in file:
            yield Addon(id_, addon["version"], _file(blob, file, file["fileUrl"]))


class Build:
    """An application's build for a client's platform and locale."""

    def __init__(self, blob: Blob, client: Client) -> None:
        self._blob, self._client = blob, client
        self._platform = contents.followed(blob, client.build_target)
        locale = self._platform.get("locales", {}).get(client.locale)
        self.exists = locale is not None
        self._locale: Json = locale or {}
        self.build_id = contents.build_id(self._platform, self._locale)

    def is_newer(self) -> bool:
        offered = parse_version(
            self._key("extv" if self._blob["schema_version"] == 1 else "appVersion") or ""
        )
        running = parse_version(self._client.version)
        if offered is None or running is None:
            return False
        return offered > running or (offered == running and (self.build_id or "") > self._client.build_id)

    async def update(self, catalog: Catalog, update_type: str, force: bool) -> Update:
        shown = {}
        for name, value in {"type": update_type, **self._attributes()}.items():
            if value is not None and value != "":
                shown[name] = value if type(value) is str and "%" not in value else self._as_text(name, value)
        patches = []
        for kind in contents.PATCH_TYPES:
            if patch := await self._patch(catalog, kind, force):
                patches.append(patch)
        return Update(shown, patches)

    def _key(self, name: str) -> Any:
        return self._locale.get(name, self._blob.get(name))

    def _attributes(self) -> dict[str, Any]:
        blob, client = self._blob, self._client
        common = {
            "buildID": self.build_id,
            "detailsURL": blob.get("detailsUrl"),
            "licenseURL": blob.get("licenseUrl"),
        }
        if blob["schema_version"] == 1:
            return self._oldest_versions() | common
        attributes = {name: self._key(name) for name in _VERSION_NAMES} | common
        attributes["isOSUpdate"] = self._locale.get("isOSUpdate") or None
        attributes |= {name: blob[name] for name in _OWN_NAMES if name in blob}
        if "updateLine" in blob:
            asking = {
                "locales": client.locale,
                "channels": client.channel,
                "versions": client.version,
                "buildIDs": client.build_id,
            }
            attributes |= update_lines.fields_for(blob["updateLine"], asking)
        return attributes

    def _oldest_versions(self) -> dict[str, Any]:
        """Clients before 4.0 refuse some updates unless they are told their own version."""
        version, extensions, own = self._key("appv"), self._key("extv"), self._client.version
        if self._blob.get("oldVersionSpecialCases") and (running := parse_version(own)):
            line = running[:2]
            if (2, 0) <= line < (3, 5):
                version, extensions = own, None
            elif line == (3, 5):
                extensions = None
            elif (3, 6) <= line < (4, 0):
                extensions = own
        return {"version": version, "extensionVersion": extensions}

    def _as_text(self, name: str, value: Any) -> str:
        if isinstance(value, bool):
            return str(value).lower()
        return _filled(value, {"LOCALE": self._client.locale}) if name.endswith("URL") else str(value)

    async def _patch(self, catalog: Catalog, kind: str, force: bool) -> Patch | None:
        for patch in contents.patches_of(self._locale, kind):
            if patch["from"] != "*":
                source = Build(await catalog.blob(patch["from"]) or {}, self._client)
                if not source.exists or source.build_id != self._client.build_id:
                    continue
            if url := patch.get("fileUrl") or self._templated_url(kind, patch["from"]):
                if force and url.startswith(_COUNTED_DOWNLOADS):
                    url += "&force=1" if "?" in url else "?force=1"
                return Patch(kind, _file(self._blob, patch, url), patch.get("binTransInclusionProof"))
        return None

    def _templated_url(self, kind: str, source: str) -> str | None:
        blob, channel, schema = self._blob, self._client.channel, self._blob["schema_version"]

        def for_patch(table: Json) -> Any:
            return table.get(kind) if schema < 3 else table.get(f"{kind}s", {}).get(source)

        urls = blob.get("fileUrls", {})
        channels = (channel, fallback_channel(channel), *(("*",) if schema >= 4 else ()))
        template = next((urls[each] for each in channels if each in urls), None)
        if template and schema >= 4:
            template = for_patch(template)
        words = {
            "LOCALE": self._client.locale,
            "OS_FTP": self._platform.get("OS_FTP"),
            "OS_BOUNCER": self._platform.get("OS_BOUNCER"),
        }
        if schema < 4:  # these may hold placeholders themselves
            names = {
                "FILENAME": for_patch(blob.get("ftpFilenames", {})),
                "PRODUCT": for_patch(blob.get("bouncerProducts", {})),
            }
            template = template and _filled(template, names)
        return _filled(template, words) if template else None


def _file(blob: Blob, entry: Json, url: str) -> File:
    return File(url, blob.get("hashFunction"), entry["hashValue"], int(entry["filesize"]))


def _filled(template: str, words: Mapping[str, str | None]) -> str:
    def word(placeholder: re.Match[str]) -> str:
        name = placeholder[1].upper()
        return words[name] or "" if name in words else placeholder[0]

    return _PLACEHOLDER.sub(word, template) if "%" in template else template
