"""Required signoffs, which guard themselves too."""

from collections.abc import Iterable

from db.accounts import ROLE_STORE
from db.changes.scheduled import REQUIREMENT_STORE
from db.changes.store import State
from db.database import Connection
from resolvers.accounts.permissions import LONGEST_ROLE
from resolvers.changes.kind import Edit, Kind
from resolvers.changes.safeguards import Safeguards
from resolvers.errors import Code, Refused, refuse_faults
from resolvers.rules.conditions import LONGEST
from resolvers.values import text_fault


class Requirements(Kind):
    store, noun, permission = REQUIREMENT_STORE, "required signoff", "required_signoff"

    async def checked(self, conn: Connection, before: State | None, after: State) -> State:
        refuse_faults(
            {
                "product": text_fault(after["product"], LONGEST["product"], required=True),
                "channel": text_fault(
                    after["channel"], LONGEST["channel"], required=after["channel"] is not None
                ),
                "role": text_fault(after["role"], LONGEST_ROLE, required=True),
                "signoffs_required": None
                if (after["signoffs_required"] or 0) >= 1
                else "This must be 1 or more.",
            }
        )
        return after

    async def allow(self, conn: Connection, edit: Edit) -> None:
        if edit.after is not None:
            role, count = edit.after["role"], edit.after["signoffs_required"]
            if count > (holders := len(await ROLE_STORE.all(conn, role=role))):
                message = f"{count} signoffs could never be given: the role {role} is held by {holders}."
                raise Refused.because(Code.INVALID, message, "signoffs_required")

    def requirements(self, safeguards: Safeguards, edit: Edit) -> Iterable[State]:
        return safeguards.of_channel(edit.states[0]["product"], edit.states[0]["channel"])


REQUIREMENTS = Requirements()
