"""What the tracker's and the accounts' writers share: checking input, and telling what changed."""

from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias, TypeVar

from db.database import Connection, Row
from db.records import Records
from resolvers.context import Context
from resolvers.errors import Code, Reason, Refused, invalid, not_found
from resolvers.values import as_id, require_storable

T = TypeVar("T")
# An input's fields, without those that were left out or null.
Given: TypeAlias = Mapping[str, Any]

MOST_ITEMS = 1000


class Change(NamedTuple):
    field: str
    removed: str
    added: str
    attachment_id: int | None = None


class Updated(NamedTuple):
    id: int
    changes: list[Change]


def require_admin(context: Context, to: str) -> None:
    context.require_sign_in(to)
    if not context.viewer.is_admin:
        raise Refused.because(Code.FORBIDDEN, f"Only an admin may {to}.")


def check(given: Given) -> None:
    for name, value in given.items():
        require_storable(name, value)
        parts = value.values() if isinstance(value, dict) else [value]
        if any(isinstance(part, list) and len(part) > MOST_ITEMS for part in parts):
            raise invalid(name, f"A list has at most {MOST_ITEMS:,} items.")


def limited(field: str, text: str, longest: int, *, required: bool = False) -> str:
    what = field.replace("_", " ")
    if required and not text:
        raise invalid(field, f"The {what} must not be blank.", Reason.BLANK)
    if len(text) > longest:
        raise invalid(
            field,
            f"The {what} has {len(text):,} characters; at most {longest:,} are allowed.",
            Reason.TOO_LONG,
        )
    return text


def line(field: str, text: str, longest: int = 255) -> str:
    """A text that must be given, trimmed and on one line."""
    return limited(field, " ".join(filter(None, text.strip().splitlines())), longest, required=True)


async def edited(current: frozenset[T], edit: Given, find: Callable[[str], Awaitable[T]]) -> frozenset[T]:
    """A list after an edit of `add` and `remove`, or of `set`. What is there already needs no finding."""
    held = {str(item).lower(): item for item in current}

    async def items(names: Iterable[str]) -> frozenset[T]:
        found = {name.lower(): name for name in reversed([name.strip() for name in names]) if name}
        return frozenset([held[key] if key in held else await find(name) for key, name in found.items()])

    if "set" in edit:
        return await items(edit["set"])
    added, removed = await items(edit.get("add", ())), await items(edit.get("remove", ()))
    gone = {str(item).lower() for item in removed}
    return frozenset(item for item in current | added if str(item).lower() not in gone)


async def as_given(name: str) -> str:
    """For `edited`, on a list that takes any text."""
    return name


async def targets(
    conn: Connection, records: Records, noun: str, ids: Sequence[str], names: Sequence[str]
) -> list[Row]:
    """The rows that a mutation names, each once."""
    check({"ids": list(ids), "names": list(names)})
    found = [(id_, await records.get(conn, as_id(id_))) for id_ in ids]
    found += [(name, await records.named(conn, name)) for name in names]
    rows = {}
    for key, row in found:
        if row is None:
            raise not_found(f"{noun} {key}", "ids")
        rows[row.id] = row
    if not rows:
        raise invalid("ids", f"Name at least one {noun}.", Reason.BLANK)
    return list(rows.values())


def change(field: str, before: Any, after: Any, attachment_id: int | None = None) -> Change:
    if isinstance(before, frozenset):
        before, after = before - after, after - before
    return Change(field, _spelled(before), _spelled(after), attachment_id)


def changes_to(row: Row, values: Given) -> list[Change]:
    return [
        change(name, getattr(row, name), value)
        for name, value in values.items()
        if value != getattr(row, name)
    ]


def _spelled(value: Any) -> str:
    if isinstance(value, frozenset | list):
        return ", ".join(
            map(str, sorted(value, key=lambda item: item if isinstance(item, int) else str(item)))
        )
    return "" if value is None else str(int(value) if isinstance(value, bool) else value)
