"""Daily totals of crashes, for each build and for each of its signatures."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

TOTALS = """
    INSERT INTO crash_totals (product_id, base_version, day, version, release_channel, build_id, crashes)
    SELECT product_id, base_version, day, version, release_channel, build_id, sum(crashes)
    FROM crash_counts GROUP BY 1, 2, 3, 4, 5, 6
"""
SIGNATURE_TOTALS = """
    INSERT INTO signature_totals (total_id, signature_id, crashes)
    SELECT totals.id, signature_id, sum(counts.crashes)
    FROM crash_totals AS totals
    JOIN crash_counts AS counts USING (product_id, base_version, day, version, release_channel)
    WHERE ARRAY[totals.build_id] = ARRAY[counts.build_id]  -- nulls are equal here, and it can still be hashed
    GROUP BY 1, 2 ORDER BY 1, 2
"""


def upgrade() -> None:
    op.create_table(
        "crash_totals",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("product_id", sa.BigInteger(), nullable=False),
        sa.Column("base_version", sa.Text(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("version", sa.Text(), nullable=False),
        sa.Column("release_channel", sa.Text(), nullable=False),
        sa.Column("build_id", sa.Text(), nullable=True),
        sa.Column("crashes", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("crash_totals_pkey")),
    )
    op.create_index(
        "crash_totals_key",
        "crash_totals",
        ["product_id", "base_version", "day", "version", "release_channel", "build_id"],
        unique=True,
        postgresql_nulls_not_distinct=True,
    )
    op.create_table(
        "signature_totals",
        sa.Column("total_id", sa.BigInteger(), nullable=False),
        sa.Column("signature_id", sa.BigInteger(), nullable=True),
        sa.Column("crashes", sa.Integer(), nullable=False),
    )
    op.execute("LOCK TABLE crash_counts IN SHARE MODE")
    op.execute(TOTALS)
    op.execute("ANALYZE crash_totals")
    op.execute(SIGNATURE_TOTALS)
    op.execute("ANALYZE signature_totals")
    op.create_index(
        "signature_totals_key",
        "signature_totals",
        ["total_id", "signature_id"],
        unique=True,
        postgresql_nulls_not_distinct=True,
    )
    op.create_index("signature_totals_total_id_idx", "signature_totals", ["total_id"])
    op.drop_index(
        op.f("crash_counts_emptied_idx"), table_name="crash_counts", postgresql_where="(crashes = 0)"
    )
    op.drop_index(op.f("crash_counts_signature_id_product_id_idx"), table_name="crash_counts")
    op.create_index(
        "crash_counts_sightings_idx",
        "crash_counts",
        ["signature_id", "product_id", "base_version", "version", "release_channel", "build_id"],
        unique=False,
    )
