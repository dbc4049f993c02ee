"""What a bug's fields mean."""

CLOSED_STATUSES = frozenset({"RESOLVED", "VERIFIED", "CLOSED"})
FIRST_STATUSES = ("UNCONFIRMED", "NEW", "ASSIGNED")
DEFAULTS = {
    "status": "NEW",
    "priority": "--",
    "severity": "--",
    "platform": "Unspecified",
    "op_sys": "Unspecified",
}
LONGEST_TEXT = 65_535
LARGEST_ATTACHMENT = 1_024_000

_STEPS = {
    "UNCONFIRMED": ("NEW", "ASSIGNED", "RESOLVED"),
    "NEW": ("UNCONFIRMED", "ASSIGNED", "RESOLVED"),
    "ASSIGNED": ("UNCONFIRMED", "NEW", "RESOLVED"),
    "REOPENED": ("UNCONFIRMED", "NEW", "ASSIGNED", "RESOLVED"),
    "RESOLVED": ("UNCONFIRMED", "REOPENED", "VERIFIED"),
    "VERIFIED": ("UNCONFIRMED", "REOPENED", "RESOLVED"),
    "CLOSED": ("UNCONFIRMED", "REOPENED", "RESOLVED"),
}


def signatures_in(crash_signature: str) -> list[str]:
    """The signatures in text such as `[@ OOM | small ] [@ Vec::operator[] ]`."""
    pieces = crash_signature.split("[@")[1:]
    return list(dict.fromkeys(text for piece in pieces if (text := piece.rpartition("]")[0].strip())))


def next_statuses(status: str) -> tuple[str, ...]:
    """A status that only an import knows leads to any of the usual ones."""
    return _STEPS.get(status.upper(), ("UNCONFIRMED", "NEW", "ASSIGNED", "REOPENED", "RESOLVED"))
