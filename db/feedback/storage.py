"""Writing feedback: one post, or a whole file."""

from collections.abc import Iterable

from sqlalchemy import BigInteger, Column, Text, cast, func, literal, select
from sqlalchemy.dialects.postgresql import distinct_on, insert

from db import bulk
from db.bulk import Values
from db.conditions import any_of
from db.database import Connection, Row
from db.feedback.bigrams import bigrams
from db.feedback.queries import PERSONAL, PUBLIC
from db.tables.feedback import feedback

_CONTENT = [
    column.name for column in feedback.c if column.name not in ("id", "created", "search", "import_key")
]
_staged = bulk.staging_table(
    "staged_feedback",
    [
        Column("line", BigInteger),
        Column("digest", Text),
        *(feedback.c[n] for n in ("id", "created", *_CONTENT)),
    ],
)
_now = func.date_trunc("second", func.now())


async def add(conn: Connection, values: Values, product_name: str) -> Row:
    """Store a post, and return all of it: its author may see what they have just sent."""
    statement = insert(feedback).values({**_with_bigrams(values), "created": _now})
    return (
        await conn.execute(
            statement.returning(*PUBLIC, *PERSONAL, literal(product_name).label("product_name"))
        )
    ).one()


async def stage(conn: Connection, rows: Iterable[Values]) -> None:
    """Hold rows of a file, each with its `line` and a `digest` of its content, until `store_staged`."""
    await bulk.create(conn, _staged)
    await bulk.copy(conn, _staged, list(map(_with_bigrams, rows)))


def _with_bigrams(values: Values) -> Values:
    return {**values, "bigrams": bigrams(values["description"], values["locale"])}


async def staged_ids_in_use(conn: Connection, limit: int) -> list[Row]:
    """Reserve the staged ids, and return the rows whose id already belongs to other feedback.

    Feedback that got its id from us is never replaced by another text: the match is chance.
    """
    if highest := await conn.scalar(select(func.max(_staged.c.id))):
        await bulk.reserve_ids(conn, feedback, highest)
    clashes = select(_staged.c.line, _staged.c.id).where(
        feedback.c.id == _staged.c.id, ~_came_with_its_id, feedback.c.description != _staged.c.description
    )
    return list(await conn.execute(clashes.order_by(_staged.c.line).limit(limit)))


_came_with_its_id = feedback.c.import_key.is_not_distinct_from(cast(feedback.c.id, Text))


async def numbered_by_us(conn: Connection, ids: Iterable[int]) -> dict[int, str]:
    """The texts of the feedback that has these ids and did not bring them along."""
    query = select(feedback.c.id, feedback.c.description).where(
        any_of(feedback.c.id)(ids), ~_came_with_its_id
    )
    return dict((await conn.execute(query)).all())


async def store_staged(conn: Connection) -> None:
    names = ["created", *_CONTENT]
    values = [func.coalesce(_staged.c.created, _now), *(_staged.c[name] for name in _CONTENT)]

    numbered = select(_staged.c.id, cast(_staged.c.id, Text), *values).where(_staged.c.id.is_not(None))
    last_of_each = numbered.ext(distinct_on(_staged.c.id)).order_by(_staged.c.id, _staged.c.line.desc())
    new = insert(feedback).from_select(["id", "import_key", *names], last_of_each)
    replaced = {name: new.excluded[name] for name in names}
    await conn.execute(
        new.on_conflict_do_update(index_elements=["id"], set_=replaced, where=_came_with_its_id)
    )

    # Two people may say the same on one day, so the key also counts the repeats within the file.
    key = func.concat(_staged.c.digest, "-", func.row_number().over(partition_by=_staged.c.digest))
    unnumbered = select(key, *values).where(_staged.c.id.is_(None)).order_by(_staged.c.line)
    await conn.execute(
        insert(feedback).from_select(["import_key", *names], unnumbered).on_conflict_do_nothing()
    )
