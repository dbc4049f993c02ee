"""How often one client address may do a thing."""

import hashlib
from dataclasses import dataclass
from datetime import timedelta

from db import throttles
from db.database import Connection
from resolvers.context import Context
from resolvers.errors import Code, Problem, Refused


@dataclass(frozen=True)
class Throttle:
    name: str
    limit: int
    window: timedelta
    refusal: str

    async def hit_alone(self, context: Context) -> None:
        if context.policy.rate_limits:
            async with context.database.connection() as conn:
                await self.hit(context, conn)

    async def hit(self, context: Context, conn: Connection, subject: str = "") -> None:
        """Count one use, or refuse it. In a transaction that is later undone, the use does not count."""
        if not context.policy.rate_limits:
            return
        self._refuse(await throttles.hit(conn, self._key(context, subject), self.limit, self.window))

    async def require_room(self, context: Context, conn: Connection, subject: str = "") -> None:
        """Refuse if the allowance is used up, but count nothing."""
        if context.policy.rate_limits:
            self._refuse(await throttles.wait(conn, self._key(context, subject), self.limit, self.window))

    def _key(self, context: Context, subject: str) -> bytes:
        return hashlib.sha256("\0".join((self.name, context.address, subject)).encode()).digest()

    def _refuse(self, wait: int | None) -> None:
        if wait:
            message = f"{self.refusal} Try again in {wait} seconds."
            raise Refused(Problem(Code.RATE_LIMITED, message, retry_after=wait))
