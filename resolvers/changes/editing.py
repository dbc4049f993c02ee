"""The one way in which a versioned object is written.

Writers take turns under one lock. So what is checked (permissions, signoffs, versions) still holds when the
write commits, whatever else is racing.
"""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeVar

import db.accounts
from db.changes import history, scheduled
from db.changes.store import State
from db.database import Connection, Row
from db.locks import Lock, hold
from db.viewer import Viewer
from resolvers.accounts import rights
from resolvers.accounts.rights import Need
from resolvers.changes.kind import Edit, Kind
from resolvers.changes.safeguards import Safeguards, counts_by_role
from resolvers.context import Context
from resolvers.errors import Code, Refused, invalid, not_found
from resolvers.values import as_id, is_storable

T = TypeVar("T")

OPERATOR = Viewer(login="shipgraph", permissions={"admin": None})  # whoever is at the command line


async def edit(
    context: Context, work: Callable[["Editor"], Awaitable[T]], *, dry_run: bool = False
) -> T | None:
    """Do work as the caller, in one transaction. A dry run is undone, and gives None."""
    context.require_sign_in("change rules, releases and permissions")
    try:
        async with context.database.transaction() as conn:
            result = await work(await Editor.acting_as(conn, context.viewer.login or ""))
            if dry_run:
                await conn.rollback()
                return None
            return result
    finally:
        context.catalogs.doubt()


@dataclass(frozen=True)
class Editor:
    conn: Connection
    actor: Viewer

    @classmethod
    async def acting_as(cls, conn: Connection, login: str) -> Self:
        """With the permissions that the login holds now that it is our turn."""
        await hold(conn, Lock.UPDATE_SETTINGS)
        account = await db.accounts.with_login(conn, login)
        if account is None or account.disabled_reason is not None:
            raise Refused.because(Code.FORBIDDEN, f"The account {login} is disabled.")
        return cls(conn, Viewer(account.id, account.login, account.permissions or {}))

    @classmethod
    async def operator(cls, conn: Connection) -> Self:
        await hold(conn, Lock.UPDATE_SETTINGS)
        return cls(conn, OPERATOR)

    @property
    def login(self) -> str:
        return self.actor.login or ""

    def require(self, *needs: Need) -> None:
        rights.require(self.actor, *needs)

    async def find(self, kind: Kind, key: State) -> State | None:
        return await kind.store.get(self.conn, key) if is_storable([key[n] for n in kind.store.key]) else None

    async def existing(self, kind: Kind, key: State) -> State:
        if (found := await self.find(kind, key)) is None:
            raise not_found(kind.name_of(key))
        return found

    async def create(self, kind: Kind, given: State) -> Row:
        return await self.write(kind, None, dict.fromkeys(kind.store.fields) | dict(given))

    async def update(self, kind: Kind, key: State, changes: State, data_version: int) -> Row:
        before = await self.existing(kind, key)
        return await self.write(kind, before, {**before, **changes}, data_version)

    async def delete(self, kind: Kind, key: State, data_version: int | None = None) -> None:
        await self.write(kind, await self.existing(kind, key), None, data_version)

    async def revert(self, kind: Kind, before: State, revision_id: str, **kept: object) -> Row:
        after = {**await self.state_at(kind.store.kind, kind.store.key_text(before), revision_id), **kept}
        needs = [need._replace(action="revert") for need in kind.needs(Edit(before, after))]
        return await self.write(kind, before, after, needs=needs)

    async def state_at(self, kind: str, key: str, revision_id: str) -> State:
        revision = await history.of_object(self.conn, kind, key, id=as_id(revision_id) or 0)
        if revision is None:
            raise invalid("revision_id", "This object has no such revision.")
        return {**revision.state, "blob": revision.blob} if revision.blob else dict(revision.state)

    async def write(
        self,
        kind: Kind,
        before: State | None,
        after: State | None,
        data_version: int | None = None,
        *,
        needs: Sequence[Need] | None = None,
    ) -> Row:
        """Check the fields, then `apply` the edit. Gives the object as it is shown, or None if it is gone."""
        checked = after and await kind.checked(self.conn, before, after)
        written = await self.apply(kind, Edit(before, checked), data_version, needs=needs)
        return after and await kind.store.shown(self.conn, written)

    async def apply(
        self,
        kind: Kind,
        edit: Edit,
        data_version: int | None = None,
        *,
        needs: Sequence[Need] | None = None,
        signoffs: Sequence[State] | None = None,
    ) -> State:
        """Write an edit whose fields are checked. Only a scheduled change comes with `signoffs`."""
        await self.permit(kind, edit, needs)
        if self.actor is not OPERATOR:
            await self._require_signoffs(kind, edit, signoffs)
        if edit.before is not None and data_version is not None:
            require_current(kind.name_of(edit.before), edit.before, data_version)
        written = await self._store(kind, edit)
        if signoffs is None and edit.before is not None:
            await self._carry_into_pending(kind, edit, written)
        return written

    async def permit(self, kind: Kind, edit: Edit, needs: Sequence[Need] | None = None) -> None:
        """Refuse an edit that no signoff could make right."""
        self.require(*(kind.needs(edit) if needs is None else needs))
        if edit.before is None and edit.after and await self.find(kind, edit.after):
            raise Refused.because(Code.ALREADY_EXISTS, f"There is already the {kind.name_of(edit.after)}.")
        await kind.allow(self.conn, edit)

    async def restore(self, kind: Kind, state: State) -> None:
        """Store an imported object unchecked, unless it is there already just so."""
        edit = Edit(await self.find(kind, state), state)
        if edit.changed:
            await self._store(kind, edit, at_least=state["data_version"])

    async def _store(self, kind: Kind, edit: Edit, at_least: int = 1) -> State:
        written = await kind.store.write(self.conn, *edit, by=self.login, at_least=at_least)
        await kind.follow_up(self.conn, edit, self.login)
        return written

    async def _require_signoffs(self, kind: Kind, edit: Edit, signoffs: Sequence[State] | None) -> None:
        safeguards = await Safeguards.load(self.conn)
        if missing := safeguards.missing(counts_by_role(kind.requirements(safeguards, edit)), signoffs or ()):
            wanted = ", ".join(f"{count} of {role}" for role, count in missing.items())
            advice = "Schedule it, so that it can be signed." if signoffs is None else ""
            raise Refused.because(
                Code.SIGNOFF_REQUIRED, f"This change lacks signoffs: {wanted}. {advice}".strip()
            )

    async def _carry_into_pending(self, kind: Kind, edit: Edit, written: State) -> None:
        """Keep a pending change from undoing this edit later, or refuse the edit if the two clash."""
        key = kind.store.key_text(written)
        for change in await scheduled.STORE.all(
            self.conn, kind=kind.store.kind, key=key, complete=False, guard=None
        ):
            if change["base_data_version"] != written["data_version"] - 1:
                continue  # it cannot be enacted anyway
            planned = planned_state(change)
            clash = edit.changed & Edit(edit.before, planned).changed
            if edit.after is None or clash:
                raise Refused.because(
                    Code.CONFLICT,
                    f"Scheduled change {change['id']} is pending for this {kind.noun}"
                    f"{' and also changes ' + ', '.join(sorted(clash)) if edit.after else ''}. Edit or "
                    f"delete it first.",
                )
            merged = as_planned({**planned, **{name: written[name] for name in edit.changed}})
            rebased = {**change, **merged, "base_data_version": written["data_version"]}
            await scheduled.STORE.write(self.conn, change, rebased, by=self.login)


def require_current(name: str, stored: State, data_version: int) -> None:
    if data_version != stored["data_version"]:
        raise Refused.because(
            Code.OUTDATED,
            f"The {name} is at dataVersion {stored['data_version']}, not {data_version}. Read it again.",
            "data_version",
        )


def planned_state(change: State) -> State:
    """The object as a scheduled change holds it."""
    return {**change["state"], "blob": change["blob"]} if change.get("blob") else dict(change["state"])


def as_planned(state: State) -> dict[str, Any]:
    """The columns of a scheduled change that hold this object."""
    return {
        "state": {k: v for k, v in state.items() if k not in ("blob", "data_version")},
        "blob": state.get("blob"),
    }
