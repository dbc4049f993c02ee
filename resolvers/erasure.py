"""Forgetting a person's email address."""

import db.erasure
from resolvers import access
from resolvers.context import Context
from resolvers.errors import refuse_faults
from resolvers.values import text_fault


async def erase_email(context: Context, email: str) -> tuple[int, int]:
    access.require(context, "personal_data", None, "erase an email address")
    refuse_faults({"email": text_fault(email.strip(), required=True)})
    async with context.database.transaction() as conn:
        return await db.erasure.erase_email(conn, email.strip())
