"""What sets one kind of versioned object apart. `editing` and `scheduling` do the rest for all."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import ClassVar, Literal, NamedTuple

from db.changes.store import State, Store
from db.database import Connection
from resolvers.accounts.rights import Need
from resolvers.changes.safeguards import Safeguards


class Edit(NamedTuple):
    before: State | None
    after: State | None

    @property
    def states(self) -> list[State]:
        return [state for state in self if state is not None]

    @property
    def action(self) -> Literal["create", "modify", "delete"]:
        return "create" if self.before is None else "delete" if self.after is None else "modify"

    @property
    def changed(self) -> set[str]:
        before, after = self.before or {}, self.after or {}
        return {name for name in (*before, *after) if before.get(name) != after.get(name)} - {"data_version"}


class Kind(ABC):
    store: ClassVar[Store]
    noun: ClassVar[str]
    permission: ClassVar[str]

    def name_of(self, state: State) -> str:
        parts = (str(state[name]) for name in self.store.key if state.get(name) is not None)
        return " ".join([self.noun, "/".join(parts)]).strip()

    @abstractmethod
    async def checked(self, conn: Connection, before: State | None, after: State) -> State:
        """The state as it is to be stored. Refuses it with every field that is at fault."""

    def needs(self, edit: Edit) -> list[Need]:
        """An object that moves between products needs the permission for both."""
        return [Need(self.permission, edit.action, state.get("product")) for state in edit.states]

    async def allow(self, conn: Connection, edit: Edit) -> None:
        """Refuse an edit that the object's state, or another object, forbids."""

    def requirements(self, safeguards: Safeguards, edit: Edit) -> Iterable[State]:
        """The required signoffs that apply."""
        return ()

    async def follow_up(self, conn: Connection, edit: Edit, by: str) -> None:
        """Do what must come with a write."""
