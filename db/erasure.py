"""Removing a person's email address from everywhere that it is a field."""

from sqlalchemy import ColumnElement, Text, delete, func, literal, update

from db.conditions import Expression
from db.database import Connection
from db.tables.campaigns import contacts
from db.tables.crashes import crashes, submissions
from db.tables.feedback import feedback


async def erase_email(conn: Connection, email: str) -> tuple[int, int]:
    """Gives how many crashes, and how much feedback, had it."""

    def is_it(column: Expression) -> ColumnElement[bool]:
        return func.lower(func.btrim(column)) == func.lower(email)

    annotations = submissions.c.annotations
    without = annotations.op("-")(literal("Email", Text))
    # First, so that a worker which is processing one has stored its crash before we look.
    await conn.execute(
        update(submissions).where(is_it(annotations["Email"].astext)).values(annotations=without)
    )
    await conn.execute(delete(contacts).where(is_it(contacts.c.email)))
    of_crashes = await conn.execute(update(crashes).where(is_it(crashes.c.email)).values(email=None))
    of_feedback = await conn.execute(
        update(feedback).where(is_it(feedback.c.email)).values(email="", has_email=False)
    )
    return of_crashes.rowcount, of_feedback.rowcount
