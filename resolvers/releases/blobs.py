"""What a blob of each schema version may hold. Unknown keys are refused at every level."""

from collections.abc import Mapping
from functools import cache
from itertools import islice
from typing import Any, TypeAlias

import jsonschema_rs
import orjson

from resolvers.values import UNSTORABLE, is_storable

Schema: TypeAlias = dict[str, Any]

APPLICATIONS = range(1, 10)
DESUPPORT, PLUGINS, WHITELIST, SUPERBLOB, SYSTEM_ADDONS = 50, 1000, 3000, 4000, 5000
_MOST_FAULTS, _LONGEST_FAULT = 10, 200

_TEXT: Schema = {"type": "string"}
_FLAG: Schema = {"type": "boolean"}
_NUMBER: Schema = {"type": "number"}
_DIGITS: Schema = {"type": ["number", "string"], "pattern": "^[0-9]{1,18}$", "minimum": 0, "maximum": 10**18}


def _object(optional: Mapping[str, Schema], **required: Schema) -> Schema:
    properties = {**optional, **required}
    return {
        "type": "object",
        "properties": properties,
        "required": list(required),
        "additionalProperties": False,
    }


def _map(value: Schema) -> Schema:
    return {"type": "object", "additionalProperties": value}


def _list(item: Schema, **more: Any) -> Schema:
    return {"type": "array", "items": item, **more}


def _texts(names: str) -> dict[str, Schema]:
    return dict.fromkeys(names.split(), _TEXT)


def _alias_or(platform: Schema) -> Schema:
    return {"if": {"required": ["alias"]}, "then": _object({}, alias=_TEXT), "else": platform}


_PROMPTS = _texts("actions openURL notificationURL alertURL") | {
    "showPrompt": _FLAG,
    "showNeverForVersion": _FLAG,
}
_UPDATE_LINE = _object(
    {},
    **{
        "for": _object({name: _list(_TEXT) for name in ("locales", "channels", "versions", "buildIDs")}),
        "fields": _object(
            _PROMPTS
            | {"type": {"enum": ["minor", "major"]}, "detailsURL": _TEXT, "promptWaitTime": _NUMBER}
            | {"disableBITS": _FLAG, "disableBackgroundUpdates": _FLAG}
        ),
    },
)


def _version_keys(version: int) -> dict[str, Schema]:
    if version == 1:
        return _texts("appv extv")
    return _texts("appVersion displayVersion platformVersion" if version < 6 else "appVersion displayVersion")


def _locale(version: int) -> Schema:
    required = {"from": _TEXT, "filesize": _DIGITS, "hashValue": _TEXT}
    proof = _texts("binTransInclusionProof")
    patch = _object(
        _texts("fileUrl") | (proof if version == 9 else {}), **required, **(proof if version == 8 else {})
    )
    patches = (
        dict.fromkeys(("complete", "partial"), patch)
        if version < 3
        else dict.fromkeys(("completes", "partials"), _list(patch))
    )
    system = {"isOSUpdate": _FLAG} if 2 <= version <= 8 else {}
    return _object({"buildID": _DIGITS, **_version_keys(version), **system, **patches})


def _application(version: int) -> dict[str, Schema]:
    by_type = _object(_texts("partial complete"))
    by_type_and_source = _object(dict.fromkeys(("partials", "completes"), _map(_TEXT)))
    platform = _object({"buildID": _DIGITS, **_texts("OS_FTP OS_BOUNCER"), "locales": _map(_locale(version))})
    keys_by_versions: list[tuple[range, dict[str, Schema]]] = [
        (APPLICATIONS, _version_keys(version) | {"platforms": _map(_alias_or(platform))}),
        (range(1, 2), {"fakePartials": _FLAG, "oldVersionSpecialCases": _FLAG}),
        (range(1, 3), {"ftpFilenames": by_type, "bouncerProducts": by_type}),
        (range(3, 4), {"ftpFilenames": by_type_and_source, "bouncerProducts": by_type_and_source}),
        (range(1, 4), {"fileUrls": _map(_TEXT)}),
        (range(4, 10), {"fileUrls": _map(by_type_and_source)}),
        (range(1, 6), _texts("licenseUrl")),
        (range(2, 6), _texts("billboardURL")),
        (range(1, 9), _texts("detailsUrl")),
        (range(2, 9), _PROMPTS),
        (range(5, 9), {"promptWaitTime": _NUMBER}),
        (range(7, 8), {"backgroundInterval": _NUMBER}),
        (range(8, 10), _texts("binTransMerkleRoot binTransCertificate binTransSCTList")),
        (range(9, 10), {"updateLine": _list(_UPDATE_LINE)}),
    ]
    return {
        key: schema
        for versions, keys in keys_by_versions
        if version in versions
        for key, schema in keys.items()
    }


def _blob(optional: Mapping[str, Schema], **required: Schema) -> Schema:
    return _object({"product": _TEXT, **optional}, name=_TEXT, schema_version=_NUMBER, **required)


_FILE = _object({}, fileUrl=_TEXT, hashValue=_TEXT, filesize=_DIGITS)
_ADDONS = _map(_object({"platforms": _map(_alias_or(_FILE))}, version=_TEXT))
_SCHEMAS = {
    **{version: _blob(_application(version), hashFunction=_TEXT) for version in APPLICATIONS},
    DESUPPORT: _blob({}, detailsUrl=_TEXT, displayVersion=_TEXT),
    PLUGINS: _blob({}, hashFunction=_TEXT, vendors=_ADDONS),
    WHITELIST: _blob({}, whitelist=_list(_object({}, imei=_TEXT), minItems=1)),
    SUPERBLOB: _blob({"products": _list(_TEXT), "blobs": _list(_TEXT), "revision": _NUMBER}),
    SYSTEM_ADDONS: _blob({"hashFunction": _TEXT, "addons": _ADDONS, "uninstall": _FLAG}),
}
_EITHER = {SUPERBLOB: ("products", "blobs"), SYSTEM_ADDONS: ("addons", "uninstall")}


@cache
def _validator(version: int) -> jsonschema_rs.Draft202012Validator:
    return jsonschema_rs.Draft202012Validator(_SCHEMAS[version])


def is_schema(version: object) -> bool:
    return type(version) is int and version in _SCHEMAS


def faults(blob: Any, name: object) -> list[str]:
    """What is wrong with the blob of the release that has this name."""
    if not isinstance(blob, dict):
        return ["A blob must be a JSON object."]
    if not _survives_storage(blob):
        return [UNSTORABLE if not is_storable(blob) else "The blob holds a number that is too large."]
    version: Any = blob.get("schema_version")
    if not is_schema(version):
        return [f"The blob's schema_version must be one of: {', '.join(map(str, _SCHEMAS))}."]
    found = [
        f"At /{'/'.join(map(str, error.instance_path))}: {error.message[:_LONGEST_FAULT]}."
        for error in islice(_validator(version).iter_errors(blob), _MOST_FAULTS)
    ]
    if blob.get("name", name) != name:
        found.append(f"The blob's name must be {name!r} too.")
    if version in _EITHER and sum(key in blob for key in _EITHER[version]) != 1:
        found.append(f"The blob needs either {' or '.join(_EITHER[version])}.")
    return found


def _survives_storage(blob: dict[str, Any]) -> bool:
    try:
        encoded = orjson.dumps(blob)
    except TypeError:
        return False
    is_suspect = b"\\u0000" in encoded or b"null" in encoded  # infinity becomes null
    return not is_suspect or (is_storable(blob) and orjson.loads(encoded) == blob)
