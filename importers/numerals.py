"""Numbers, truth values and build ids, as people and spreadsheets write them."""

import re
import unicodedata
from decimal import Decimal
from typing import Any

from importers import habits
from importers.rows import shown

_PLAIN = re.compile(r"[-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d\d?)?", re.ASCII | re.IGNORECASE)
_GROUPED = re.compile(
    r"(?P<whole>[-+]?[1-9]\d{0,2}(?P<mark>[,. '\u2019])\d{3}(?:(?P=mark)\d{3})*)"
    r"(?:(?!(?P=mark))[.,](?P<fraction>\d+))?",
    re.ASCII,
)
_EXPONENT = re.compile(r"(\d)(?:[.,](\d+))?e\+?(\d\d)", re.ASCII | re.IGNORECASE)
_WITH_NO_FRACTION = re.compile(r"(\d{8,})[.,]0+", re.ASCII)
_SHOWN_IN_FULL = 11  # digits; a spreadsheet rounds longer numbers
_TRUTHS = {
    **dict.fromkeys(("true", "t", "yes", "y", "on", "1", "1.0", "wahr", "vrai", "verdadero"), True),
    **dict.fromkeys(("false", "f", "no", "n", "off", "0", "0.0", "falsch", "faux", "falso"), False),
}


def whole(value: Any) -> Any:
    """What cannot be made a whole number is left for the model to refuse."""
    if type(value) is int:
        return value
    if isinstance(value, bool):
        raise ValueError("This must be a number")
    if not isinstance(value, str):
        return value
    text = unicodedata.normalize("NFKC", value).strip().replace("\u2212", "-")
    if is_rounded(text):
        raise ValueError(rounded(value))
    if (grouped := _GROUPED.fullmatch(text)) and _groups_thousands(grouped, value):
        text = f"{grouped['whole'].replace(grouped['mark'], '')}.{grouped['fraction'] or 0}"
    if len(text) > 40 or not _PLAIN.fullmatch(text):
        return value
    if (number := Decimal(text.replace(",", "."))) != int(number):
        raise ValueError(f"{shown(value)} is not a whole number")
    return int(number)


def percentage(value: Any) -> Any:
    """None reaches a thousand, so a comma can only be the decimal mark."""
    if isinstance(value, bool):
        raise ValueError("This must be a number")
    if not isinstance(value, str):
        return value
    text = unicodedata.normalize("NFKC", value).strip().removesuffix("%").strip()
    return float(text.replace(",", ".")) if _PLAIN.fullmatch(text) else value


def truth(value: Any) -> bool:
    if isinstance(value, bool):
        return value
    if (meant := _TRUTHS.get(str(value).strip().lower())) is None:
        raise ValueError(f"{shown(value)} is neither true nor false")
    return meant


def build_id(value: Any) -> Any:
    if type(value) is int:
        return str(value)
    if isinstance(value, float):
        value = f"{Decimal(repr(value)).normalize():E}"
    if not isinstance(value, str) or (value.isdigit() and value.isascii()):
        return value
    value = unicodedata.normalize("NFKC", value).strip()
    if is_rounded(value):
        raise ValueError(rounded(value))
    if _EXPONENT.fullmatch(value):
        return f"{Decimal(value.replace(',', '.')):f}"
    if (grouped := _GROUPED.fullmatch(value)) and len(value) > 12 and not int(grouped["fraction"] or 0):
        return grouped["whole"].replace(grouped["mark"], "")
    return digits[1] if (digits := _WITH_NO_FRACTION.fullmatch(value)) else value


def is_rounded(text: str) -> bool:
    """Whether this is a long number with an exponent in place of its last digits."""
    parts = _EXPONENT.fullmatch(text)
    return parts is not None and int(parts[3]) >= _SHOWN_IN_FULL and len(parts[2] or "") < int(parts[3])


def rounded(value: Any) -> str:
    return (
        f"A spreadsheet has rounded this to {shown(value)}, and its last digits are lost. "
        "Import the original file, or format the column as text before filling it"
    )


def _groups_thousands(grouped: re.Match[str], value: str) -> bool:
    mark, file = grouped["mark"], habits.current()
    if mark not in ",." or grouped["fraction"] or grouped["whole"].count(mark) > 1:
        return True
    if file.decimal_mark:
        return mark != file.decimal_mark
    if mark != file.likely_thousands:
        raise ValueError(
            f"In {shown(value)} the {mark!r} may mark thousands or decimals. "
            "Pass --decimal-mark point or --decimal-mark comma"
        )
    return True
