"""What a bug's fields mean."""

CLOSED_STATUSES = frozenset({"RESOLVED", "VERIFIED", "CLOSED"})


def signatures_in(crash_signature: str) -> list[str]:
    """The signatures in text such as `[@ OOM | small ] [@ Vec::operator[] ]`."""
    pieces = crash_signature.split("[@")[1:]
    return list(dict.fromkeys(text for piece in pieces if (text := piece.rpartition("]")[0].strip())))
