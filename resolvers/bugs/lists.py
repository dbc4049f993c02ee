"""Editing a bug's lists: keywords, cc, aliases, links, groups and dependencies."""

import re
from collections.abc import Awaitable, Callable
from typing import Any

import db.groups
from db.bugs import editing, queries
from db.bugs.editing import Named
from resolvers import inputs
from resolvers.bugs.desk import Desk, Draft
from resolvers.errors import Code, Reason, Refused, invalid
from resolvers.inputs import Given

LONGEST_ALIAS = 40
_ALIAS = re.compile(rf"(?!\d+$)[^\s,]{{1,{LONGEST_ALIAS}}}")
_LINK = re.compile(r"https?://[^\s/?#]+\S{0,2000}", re.IGNORECASE)
_OTHER_SIDE = {"depends_on": "blocks", "blocks": "depends_on"}


async def edit(desk: Desk, draft: Draft, given: Given) -> None:
    finders: dict[str, Callable[[str], Awaitable[Any]]] = {
        "keywords": lambda name: desk.listed("keyword", name, "keywords"),
        "cc": lambda login: desk.person(login, "cc"),
        "aliases": inputs.as_given,
        "groups": lambda name: _group(desk, name),
        "depends_on": lambda key: desk.bug_id(key, "depends_on"),
        "blocks": lambda key: desk.bug_id(key, "blocks"),
    }
    for name, find in finders.items():
        if name in given:
            wanted = _without_idle_removals(draft, name, given[name])
            draft.after[name] = await inputs.edited(draft.after[name], wanted, find)
    if "see_also" in given:
        draft.after["see_also"] = _links(draft.after["see_also"], given["see_also"])
    await _check_aliases(desk, draft)
    await _check_groups(desk, draft)
    await _mirror_dependencies(desk, draft)


def _without_idle_removals(draft: Draft, name: str, wanted: Given) -> Given:
    """Removing a bug's number that is not there is no error, even if no such bug can be seen."""
    if name not in _OTHER_SIDE:
        return wanted
    present = {*map(str, draft.after[name]), *wanted.get("add", ())}
    return {
        **wanted,
        "remove": [key for key in wanted.get("remove", ()) if key in present or not key.isdecimal()],
    }


def _links(current: frozenset[str], wanted: Given) -> frozenset[str]:
    """URLs differ by letter case, unlike names."""
    add, remove, replace = (
        frozenset(url.strip() for url in wanted.get(part, ())) for part in ("add", "remove", "set")
    )
    links = (replace if "set" in wanted else (current | add) - remove) - {""}
    for url in links - current:
        if not _LINK.fullmatch(url):
            raise invalid("see_also", f"{url!r} is not an http or https URL.")
    return links


async def _check_aliases(desk: Desk, draft: Draft) -> None:
    added = list(draft.after["aliases"] - draft.before["aliases"])
    if not added:
        return
    holders = await queries.PRESENCE_BY_ALIAS.rows(desk.conn, desk.viewer, added)
    for alias, holder in zip(added, holders, strict=True):
        if not _ALIAS.fullmatch(alias):
            rule = f"It has at most {LONGEST_ALIAS} characters, no space or comma, and not only digits."
            raise invalid("aliases", f"{alias!r} cannot be an alias. {rule}")
        if holder:
            raise Refused.because(Code.ALREADY_EXISTS, f"The alias {alias!r} is taken.", "aliases")


async def _group(desk: Desk, name: str, *, must_be_active: bool = False) -> Named:
    group = await db.groups.joined(desk.conn, desk.viewer, name)
    if group is None or group.is_built_in or (must_be_active and not group.is_active):
        # One answer for all, so that nobody learns which groups there are.
        message = f"The group {name!r} does not exist, takes no bugs, or does not have you as a member."
        raise Refused.because(Code.FORBIDDEN, message, "groups")
    return Named(group.id, group.name)


async def _check_groups(desk: Desk, draft: Draft) -> None:
    for group in draft.before["groups"] ^ draft.after["groups"]:
        await _group(desk, group.name, must_be_active=group in draft.after["groups"])


async def _mirror_dependencies(desk: Desk, draft: Draft) -> None:
    blockers, blocked = draft.after["depends_on"], draft.after["blocks"]
    grown = [name for name in _OTHER_SIDE if draft.after[name] - draft.before[name]]
    if grown and (
        draft.id in blockers | blocked or await editing.depends_on_any(desk.conn, blockers, blocked, draft.id)
    ):
        raise invalid(grown[0], f"Bug {draft.id} would depend on itself.", Reason.LOOP)
    for name, other_side in _OTHER_SIDE.items():
        for other_id in sorted((draft.before[name] ^ draft.after[name]) - {draft.id}):
            if state := await editing.state_of(desk.conn, other_id):  # an import may name a bug that we lack
                await desk.save(Draft(other_id, state, state | {other_side: state[other_side] ^ {draft.id}}))
