"""The URLs that feedback may name."""

import ipaddress
import re
from functools import cache

from publicsuffixlist import PublicSuffixList

_BROWSER_PAGES = ("about:", "chrome://")
_LABEL = r"[^\W_](?:[\w-]*[^\W_])?"
_URL = re.compile(
    rf"""
    (?: (?P<scheme>https?|ftps?):// )?
    (?P<host> localhost | \[[0-9a-f:.]+\] | {_LABEL}(?:\.{_LABEL})+\.? )
    (?: :[0-9]{{1,5}} )?
    (?: [/?\#]\S* )?
    """,
    re.VERBOSE | re.IGNORECASE,
)


def is_acceptable(url: str) -> bool:
    if url.startswith(_BROWSER_PAGES):
        return True
    parts = _URL.fullmatch(url)
    return parts is not None and (not parts["host"].startswith("[") or _is_ip_address(parts["host"]))


def public_domain(url: str) -> str:
    """The registrable domain: as much of a URL as everyone may see."""
    parts = _URL.fullmatch(url)
    if not parts or (parts["scheme"] or "http").lower() not in ("http", "https"):
        return ""
    host = parts["host"].lower().rstrip(".")
    if _is_ip_address(host) or host.endswith(".mil") or host.rpartition(".")[2].isdigit():
        return ""
    return _suffixes().privatesuffix(host) or ""


def _is_ip_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host.strip("[]"))
    except ValueError:
        return False
    return True


@cache
def _suffixes() -> PublicSuffixList:
    # Without the private part of the list, under which someone.github.io would stay whole.
    return PublicSuffixList(only_icann=True)
