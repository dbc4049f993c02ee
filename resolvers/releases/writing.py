"""Changing releases: whole, by top-level keys, or one build at a time."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import db.products
import db.releases
import db.rules
from db.changes import history
from db.changes.store import State
from db.database import Connection, Row
from resolvers.accounts.rights import Need
from resolvers.changes.editing import Editor
from resolvers.changes.kind import Edit, Kind
from resolvers.changes.safeguards import Safeguards
from resolvers.errors import Code, Problem, Refused, invalid, refuse_faults
from resolvers.releases import blobs, contents, merge, update_lines
from resolvers.releases.contents import Json
from resolvers.rules.conditions import LONGEST
from resolvers.values import text_fault

LONGEST_NAME = 100
MOST_COPIES = 100


class Releases(Kind):
    store, noun, permission = db.releases.STORE, "release", "release"

    async def checked(self, conn: Connection, before: State | None, after: State) -> State:
        faults = [("name", text_fault(after["name"], LONGEST_NAME, required=True))]
        if before is None or after["product"] != before["product"]:
            faults.append(("product", text_fault(after["product"], LONGEST["product"], required=True)))
        if before is None or after["blob"] != before["blob"]:
            found = blobs.faults(after["blob"], after["name"])
            found = found or list(islice(update_lines.conflicts(after["blob"].get("updateLine", ())), 10))
            faults += [("blob", fault) for fault in found]
        if problems := [Problem(Code.INVALID, fault, field) for field, fault in faults if fault]:
            raise Refused(*problems)
        return {**after, **contents.summary(after["blob"]), "read_only": bool(after["read_only"])}

    def needs(self, edit: Edit) -> list[Need]:
        was_locked = bool(edit.before and edit.before["read_only"])
        if edit.after is None or edit.after["read_only"] == was_locked:
            return super().needs(edit)
        return [*super().needs(edit), _flag_need(edit.after)]

    async def allow(self, conn: Connection, edit: Edit) -> None:
        if edit.before is None:
            return
        name = edit.before["name"]
        if edit.before["read_only"] and edit.changed != {"read_only"}:
            raise Refused.because(Code.READ_ONLY, f"The release {name} is read-only.")
        if edit.after is None and (rule_ids := await db.rules.naming(conn, name)):
            raise Refused.because(Code.CONFLICT, f"Rules still name {name}: {', '.join(map(str, rule_ids))}.")

    def requirements(self, safeguards: Safeguards, edit: Edit) -> Iterable[State]:
        return safeguards.of_release(edit.states[0]["name"])

    async def follow_up(self, conn: Connection, edit: Edit, by: str) -> None:
        if edit.after:
            await db.products.ensure(conn, [edit.after["product"]])


RELEASES = Releases()


@dataclass(frozen=True)
class Target:
    """The release that a part is written to, and how to make it if it is missing."""

    name: str
    product: str
    data_version: int | None = None
    schema_version: int | None = None
    hash_function: str | None = None
    copy_to: Sequence[str] | None = None


class Saved(NamedTuple):
    row: Row
    is_new: bool


async def replace(editor: Editor, name: str, data_version: int, changes: State) -> Row:
    before = await editor.existing(RELEASES, {"name": name})
    return await _write_merged(editor, before, data_version, lambda base: {**base, **changes})


async def set_read_only(editor: Editor, name: str, data_version: int, read_only: bool) -> Row:
    before = await editor.existing(RELEASES, {"name": name})
    after = {**before, "read_only": read_only}
    needs = [Need("release", "modify", before["product"]), _flag_need(after)]
    if read_only and before["read_only"]:
        editor.require(*needs)
        return await RELEASES.store.shown(editor.conn, before)
    return await editor.write(RELEASES, before, after, data_version, needs=needs)


async def revert(editor: Editor, name: str, revision_id: str) -> Row:
    before = await editor.existing(RELEASES, {"name": name})
    return await editor.revert(RELEASES, before, revision_id, read_only=before["read_only"])


async def set_keys(editor: Editor, target: Target, keys: Any) -> Saved:
    """Replace top-level keys of the blob. It is new if the release is."""
    given = _require_object(keys)
    saved = []
    for name in _names(target):
        before, is_new = await _existing_or_made(editor, target, name, given)
        own = given if name == target.name else {key: value for key, value in given.items() if key != "name"}
        version = _version_for(target, before, is_new)
        row = await _write_merged(editor, before, version, partial(_with_keys, own))
        saved.append(Saved(row, is_new))
    return saved[0]


async def set_build(
    editor: Editor, target: Target, platform: str, locale: str, data: Any, aliases: Sequence[str]
) -> Saved:
    """Replace one locale's data. It is new if the locale is."""
    given = _require_object(data)
    refuse_faults(
        {"platform": text_fault(platform, required=True), "locale": text_fault(locale, required=True)}
    )
    build = {key: value for key, value in given.items() if key not in ("schema_version", "hashFunction")}
    saved = []
    for name in _names(target):
        before, is_made = await _existing_or_made(editor, target, name, given)
        is_new = locale not in contents.followed(before["blob"], platform).get("locales", {})
        after = {**before, "blob": contents.with_build(before["blob"], platform, locale, build, aliases)}
        needs = [Need("release_locale", "modify", target.product)]
        version = _version_for(target, before, is_made)
        saved.append(Saved(await editor.write(RELEASES, before, after, version, needs=needs), is_new))
    return saved[0]


async def _write_merged(
    editor: Editor, current: State, data_version: int, change: Callable[[State], State]
) -> Row:
    """Write a change that was made to some version, merging it with what others have done since."""
    after = change(current)
    if data_version < current["data_version"]:
        base = await history.of_object(
            editor.conn, RELEASES.store.kind, current["name"], data_version=data_version
        )
        # The old version then has the write refused, in its turn among the checks.
        with suppress(merge.Conflict):
            if base is not None:
                old = {"product": base.state["product"], "blob": base.blob}
                after = {
                    **current,
                    **merge.three_way(old, {name: current[name] for name in old}, change(old)),
                }
                data_version = current["data_version"]
    return await editor.write(RELEASES, current, after, data_version)


async def _existing_or_made(editor: Editor, target: Target, name: str, given: Json) -> tuple[State, bool]:
    hash_function = target.hash_function or given.get("hashFunction")
    stored = await editor.find(RELEASES, {"name": name})
    if stored is not None:
        product, own_hash = stored["product"], stored["blob"].get("hashFunction")
        lacks_version = name == target.name and target.data_version is None
        is_same_hash = not hash_function or not own_hash or hash_function == own_hash
        refuse_faults(
            {
                "data_version": "The release exists, so its current version is needed."
                if lacks_version
                else None,
                "product": None if target.product == product else f"The product of {name} is {product}.",
                "hash_function": None if is_same_hash else f"The hash function of {name} is {own_hash}.",
            }
        )
        return stored, False
    version = target.schema_version or given.get("schema_version")
    refuse_faults(
        {
            "name" if name == target.name else "copy_to": text_fault(name, LONGEST_NAME, required=True),
            "product": text_fault(target.product, LONGEST["product"], required=True),
            "schema_version": None
            if blobs.is_schema(version)
            else "A new release needs a known schema version.",
            "hash_function": text_fault(hash_function)
            if isinstance(hash_function, str | None)
            else "This must be text.",
        }
    )
    # Its blob is checked once the part has been written to it.
    blob = {"name": name, "schema_version": version} | (
        {"hashFunction": hash_function} if hash_function else {}
    )
    shell = {
        "name": name,
        "product": target.product,
        "read_only": False,
        "blob": blob,
        **contents.summary(blob),
    }
    return await editor.apply(RELEASES, Edit(None, shell)), True


def _with_keys(keys: Json, release: State) -> State:
    return {**release, "blob": {**release["blob"], **keys}}


def _version_for(target: Target, stored: State, is_made: bool) -> int:
    """Only the release that was named, and was there, is held to the caller's version."""
    is_held = stored["name"] == target.name and not is_made
    return int(target.data_version if is_held and target.data_version is not None else stored["data_version"])


def _names(target: Target) -> list[str]:
    if len(copies := target.copy_to or ()) > MOST_COPIES:
        raise invalid("copy_to", f"This names {len(copies)} releases; at most {MOST_COPIES} are allowed.")
    return list(dict.fromkeys([target.name, *copies]))


def _require_object(value: Any) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise invalid("data", "This must be a JSON object.")
    return dict(value)


def _flag_need(after: State) -> Need:
    return Need("release_read_only", "set" if after["read_only"] else "unset", after["product"])
