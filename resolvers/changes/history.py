"""The history of versioned objects, and objects as they were or are to be."""

import asyncio
import difflib
import json
from collections.abc import Awaitable, Callable
from datetime import datetime
from functools import partial
from types import SimpleNamespace
from typing import Any

from db.changes import history, scheduled
from db.changes.store import State
from resolvers.changes import reading
from resolvers.changes.scheduling import KINDS
from resolvers.context import Context
from resolvers.errors import invalid
from resolvers.paging import Page, PageRequest
from resolvers.reading import Load, LoadPage, Reader, Row
from resolvers.values import as_id

_reader = Reader(signed_in_only="history")
_STORES = {name: kind.store for name, kind in KINDS.items()} | {"scheduled_change": scheduled.STORE}

find = _reader.page(history.ALL)
previous = _reader.one(history.PREVIOUS)
_by_id = _reader.one(history.BY_ID)
_of_object = _reader.page(history.BY_OBJECT)
_blobs_by_id = _reader.values(history.BLOB_BY_ID)


async def by_id(context: Context, id_: str) -> Row | None:
    return await _by_id(context, as_id(id_))


def revisions_of(kind: str) -> LoadPage:
    """Reads the revisions of an object of this kind, given the values of its key."""

    def read(context: Context, key: Any, request: PageRequest) -> Page:
        return _of_object(context, _object(kind, key), request)

    return read


def pending_change_of(kind: str) -> Load:
    return lambda context, key: reading.pending_of_object(context, _object(kind, key))


def _object(kind: str, key: Any) -> tuple[str, str]:
    store = _STORES[kind]
    return kind, store.key_text(dict(zip(store.key, key if isinstance(key, tuple) else [key], strict=True)))


def values_in(holder: Row, kind: str) -> Any:
    """The object that a revision or a scheduled change holds, if it is of this kind."""
    if holder.kind != kind or holder.state is None:
        return None
    state = holder.state
    blob = getattr(holder, "load_blob", None) or partial(_blob, _blobs_of(holder), holder.id)
    limits = dict.fromkeys(("products", "actions", "method")) | (state.get("options") or {})
    shown = {
        "product_name": state.get("product"),
        "name": state.get("permission"),
        "load_blob": blob,
        **limits,
    }
    if kind == "scheduled_change" and state["when"]:
        state = state | {"when": datetime.fromisoformat(state["when"])}
    return SimpleNamespace(**shown | state)


def _blobs_of(holder: Row) -> Load:
    return reading.blobs_by_id if hasattr(holder, "change_type") else _blobs_by_id


async def _blob(load: Callable[[Context, int], Awaitable[list[Any]]], id_: int, context: Context) -> Any:
    return next(iter(await load(context, id_)), None)


async def text(context: Context, revision: Row, field: str) -> str | None:
    """A field's value as text: JSON unless it is a string, and None if it is null or the object is gone."""
    if revision.state is None:
        return None
    state: State = revision.state | {"changed_by": revision.changed_by}
    if field == "blob" and revision.kind in ("release", "scheduled_change"):
        state = {"blob": await _blob(_blobs_by_id, revision.id, context)}
    if field not in state:
        raise invalid("field", f"A {revision.kind.replace('_', ' ')} has no field {field!r}.")
    value = state[field]
    return value if value is None or isinstance(value, str) else json.dumps(value, indent=2, sort_keys=True)


async def diff(context: Context, revision: Row, field: str) -> str:
    earlier = await previous(context, revision.id)
    old, new = await _lines(context, earlier, field), await _lines(context, revision, field)
    base = earlier.data_version if earlier and earlier.state else 0
    lines = difflib.unified_diff(
        old, new, f"Data Version {base}", f"Data Version {revision.data_version}", lineterm=""
    )
    return await asyncio.to_thread("\n".join, lines)  # a blob's takes seconds


async def _lines(context: Context, revision: Row | None, field: str) -> list[str]:
    if revision is None or revision.state is None:
        return []
    shown = await text(context, revision, field)
    return ["NULL"] if shown is None else shown.splitlines()
