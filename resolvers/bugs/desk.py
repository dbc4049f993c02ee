"""One writer's turn at the tracker: finding what the input names, and saving bugs with their history."""

from collections import defaultdict
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime

from db.bugs import editing, history, queries, setup, storage
from db.bugs.editing import Named, State
from db.database import Connection, Row
from db.viewer import Viewer
from resolvers import inputs
from resolvers.bugs.fields import LONGEST_TEXT, signatures_in
from resolvers.context import Context
from resolvers.errors import Code, Reason, Refused, invalid, not_found
from resolvers.inputs import Change, Given
from resolvers.values import as_id

_UNRECORDED = ("is_open", "changed")


@dataclass
class Draft:
    id: int
    before: State
    after: State
    other_changes: list[Change] = field(default_factory=list)  # of its flags and attachments
    is_touched: bool = False  # changed in a way that history does not show

    def changes(self) -> list[Change]:
        changes = (
            inputs.change(history.name_of(name), self.before[name], value)
            for name, value in self.after.items()
            if value != self.before[name] and name not in _UNRECORDED
        )
        # In another product, a component or version of the same name is another row but no change.
        return [change for change in changes if change.removed != change.added] + self.other_changes


class Desk:
    def __init__(self, conn: Connection, viewer: Viewer) -> None:
        self.conn, self.viewer = conn, viewer
        self.now = datetime.now(UTC).replace(microsecond=0)
        self.history: dict[int, list[Change]] = defaultdict(list)

    async def bug_id(self, key: str, field: str) -> int:
        """The number of a bug that the writer may see."""
        number = as_id(key)
        relation = queries.PRESENCE_BY_ALIAS if number is None else queries.PRESENCE_BY_ID
        [found] = await relation.rows(self.conn, self.viewer, [key if number is None else number])
        if not found:
            reason = Reason.UNKNOWN_BUG if key.isdecimal() else Reason.UNKNOWN_ALIAS
            raise Refused.because(Code.NOT_FOUND, f"There is no bug {key}.", field, reason)
        if found[0].is_restricted:
            raise Refused.because(Code.FORBIDDEN, f"You may not see bug {key}.", field, Reason.RESTRICTED_BUG)
        return int(found[0].id)

    async def bug_ids(self, keys: Sequence[str], field: str) -> list[int]:
        if not keys:
            raise invalid(field, "Name at least one bug.", Reason.BLANK)
        return list(dict.fromkeys([await self.bug_id(key, field) for key in keys]))

    async def draft(self, bug_id: int) -> Draft:
        if (state := await editing.state_of(self.conn, bug_id)) is None:
            raise not_found(f"bug {bug_id}")
        return Draft(bug_id, state, dict(state))

    async def person(self, login: str, field: str) -> Named:
        if (account := await editing.ACCOUNTS.named(self.conn, login.strip())) is None:
            raise not_found(f"account {login}", field)
        return Named(account.id, account.login)

    async def person_by_id(self, account_id: int | None) -> Named | None:
        account = account_id and await editing.ACCOUNTS.get(self.conn, account_id)
        return Named(account.id, account.login) if account else None

    async def product(self, name: str) -> Row:
        if (product := await setup.PRODUCT_RECORDS.named(self.conn, name.strip(), in_tracker=True)) is None:
            raise not_found(f"product {name} in the tracker", "product")
        return product

    async def listed(self, kind: str, value: str, field: str | None = None) -> str:
        """A status, priority, keyword or the like, as it is stored."""
        if (row := await setup.VALUE_RECORDS.named(self.conn, value.strip(), field=kind)) is None:
            raise not_found(f"{kind} {value!r}", field or kind)
        return str(row.value)

    def require_admin_for_privacy(self) -> None:
        if not self.viewer.is_admin:
            raise Refused.because(Code.FORBIDDEN, "Only an admin may change what is private.", "is_private")

    async def comment(
        self, draft: Draft, text: str, *, is_private: bool = False, attachment_id: int | None = None
    ) -> int:
        if is_private:
            self.require_admin_for_privacy()
        draft.is_touched = True
        return await editing.add_comment(
            self.conn,
            draft.id,
            author_id=self.viewer.account_id,
            text=text,
            is_private=is_private,
            attachment_id=attachment_id,
            created=self.now,
        )

    async def save(self, draft: Draft, *, is_new: bool = False) -> list[Change]:
        changes = draft.changes()
        if changes or draft.is_touched:
            draft.after["changed"] = self.now
            await editing.write(self.conn, draft.id, draft.before, draft.after)
        if (text := draft.after["crash_signature"]) != ("" if is_new else draft.before["crash_signature"]):
            await storage.replace_signatures(self.conn, {draft.id: signatures_in(text)})
        if changes and not is_new:
            self.history[draft.id] += changes
        return changes

    async def write_history(self) -> None:
        """One entry for each bug, however often the mutation came by it."""
        for bug_id, changes in self.history.items():
            stored = [
                {"field_name": name, "removed": removed, "added": added, "attachment_id": attachment_id}
                for name, removed, added, attachment_id in changes
            ]
            await editing.HISTORY.add(
                self.conn, bug_id=bug_id, author_id=self.viewer.account_id, created=self.now, changes=stored
            )


@asynccontextmanager
async def at_desk(context: Context, to: str, given: Given) -> AsyncIterator[Desk]:
    context.require_sign_in(to)
    inputs.check(given)
    async with context.database.transaction() as conn:
        await editing.take_turn(conn)
        desk = Desk(conn, context.viewer)
        yield desk
        await desk.write_history()


def comment_text(text: str, *, required: bool = False) -> str:
    tidy = text.replace("\r\n", "\n").replace("\r", "\n").rstrip()
    return inputs.limited("comment", tidy, LONGEST_TEXT, required=required)
