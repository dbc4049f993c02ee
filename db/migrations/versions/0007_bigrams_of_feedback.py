"""Each feedback's pairs of words."""

import sqlalchemy as sa
from alembic import op

from db.feedback.bigrams import bigrams

revision = "0007"
down_revision = "0006"

NEXT = sa.text(
    "SELECT id, description, locale FROM feedback WHERE id > :after AND locale LIKE 'en%' ORDER BY id LIMIT 2000"
)
FILL = sa.text(
    "UPDATE feedback SET bigrams = value FROM json_each(:pairs) "
    "WHERE id = CAST(key AS bigint) AND id BETWEEN :low AND :high"
).bindparams(sa.bindparam("pairs", type_=sa.JSON()))


def upgrade() -> None:
    op.add_column("feedback", sa.Column("bigrams", sa.JSON(), server_default="[]", nullable=False))
    conn, after = op.get_bind(), 0
    while rows := conn.execute(NEXT, {"after": after}).all():
        pairs = {id_: bigrams(text, locale) for id_, text, locale in rows}
        conn.execute(FILL, {"pairs": pairs, "low": rows[0].id, "high": (after := rows[-1].id)})
