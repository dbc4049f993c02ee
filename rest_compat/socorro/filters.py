"""The parameters that Socorro's searches share, as a `CrashFilter`."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from rest_compat.graph import Json
from rest_compat.socorro.parameters import Parameters, bad

_DEFAULT_PRODUCT = "Firefox"
_MODES = {"is_exactly": "equals", "contains": "contains"}
_PLUGIN_FIELDS = {"name": "pluginName", "filename": "pluginFilename"}
_FAMILIES = {
    "win": "WINDOWS",
    "windows": "WINDOWS",
    "mac": "MAC",
    "lin": "LINUX",
    "linux": "LINUX",
    "solaris": "SOLARIS",
}


def shared(given: Parameters) -> Json:
    now = datetime.now(UTC)
    bounds = {
        "gte": given.instant("from", default=now - timedelta(7)),
        "lte": given.instant("to", default=now),
    }
    builds = {
        "gt": min(given.integers("build_from"), default=None),
        "lt": max(given.integers("build_to"), default=None),
    }
    kind = given.text("report_process")
    parts = [
        of_versions(given.names("products"), given.names("versions")),
        on_systems(given.names("os")),
        of_process(kind),
        _matching_terms(given),
        _matching_plugin(given) if kind == "plugin" else {},
    ]
    return {
        "all": [part for part in parts if part],
        "dateProcessed": {name: moment.isoformat() for name, moment in bounds.items()},
        "signature": {"equals": given.signature()} if "signature" in given else None,
        "branches": given.names("branches") or None,
        "reason": _one_of(given.texts("reasons")),
        "buildId": _one_of([str(number) for number in given.integers("build_ids")]),
        "buildNumber": builds,
        "isHang": {"hang": True, "crash": False}.get(given.text("report_type")),
    }


def of_versions(products: Sequence[str], items: Sequence[str]) -> Json:
    """An item is `Product:version`, a bare version of each product, or one more product."""
    pairs = [item.split(":", 1) for item in items if ":" in item]
    numbers = [item for item in items if ":" not in item and item[0].isdigit()]
    more = [item for item in items if ":" not in item and not item[0].isdigit()]
    choices: list[Json] = [
        {"products": [product], "versions": [name] if name else None} for product, name in pairs
    ]
    if numbers:
        choices.append({"versions": numbers})
    elif pairs and more:
        choices.append({"products": more})
    chosen = [*(products or (product for product, _ in pairs)), *more]
    return {"products": chosen or [_DEFAULT_PRODUCT], "any": choices or None}


def on_systems(prefixes: Sequence[str]) -> Json:
    families = [_FAMILIES.get(prefix.lower()) for prefix in prefixes]
    if all(families):  # which the daily counts can answer
        return {"osFamilies": families} if families else {}
    return {"any": [{"osName": {"startsWith": prefix, "ignoreCase": True}} for prefix in prefixes]}


def of_process(kind: str) -> Json:
    if kind == "browser":
        return {"processType": {"isNull": True}}
    return {"processType": {"equals": kind}} if kind in ("plugin", "content") else {}


def _one_of(values: list[str]) -> Json | None:
    return {"in": values} if values else None


def _matching_terms(given: Parameters) -> Json:
    modes = {
        "signature": ("signature", _MODES.get(given.text("search_mode"), "startsWith")),
        "dump": ("stack", "contains"),
    }
    places = given.names("in") or ["signature"]
    if set(places) - modes.keys():
        raise bad("in", "must be signature, dump or both")
    return _any_term(given.texts("for"), [modes[place] for place in places])


def _matching_plugin(given: Parameters) -> Json:
    places, mode = (
        given.names("plugin_in") or ["name"],
        _MODES.get(given.text("plugin_search_mode"), "startsWith"),
    )
    if set(places) - _PLUGIN_FIELDS.keys():
        raise bad("plugin_in", "must be name, filename or both")
    return _any_term(given.texts("plugin_terms"), [(_PLUGIN_FIELDS[place], mode) for place in places])


def _any_term(terms: Sequence[str], places: Sequence[tuple[str, str]]) -> Json:
    phrases = dict.fromkeys([*terms, " ".join(terms)])
    return {"any": [{field: {mode: phrase}} for field, mode in places for phrase in phrases]} if terms else {}
