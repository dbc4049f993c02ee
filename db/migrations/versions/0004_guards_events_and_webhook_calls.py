"""Guards, events and webhook calls"""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "events",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("topic", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column(
            "transaction",
            sa.BigInteger(),
            server_default=sa.text("pg_current_xact_id()::text::bigint"),
            nullable=False,
        ),
        sa.Column("created", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("events_pkey")),
    )
    op.create_index(op.f("events_transaction_idx"), "events", ["transaction"], unique=False)
    op.create_table(
        "webhook_calls",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("body", sa.Text(), nullable=False),
        sa.Column("attempts", sa.Integer(), server_default="0", nullable=False),
        sa.Column("due", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=True),
        sa.Column("failure", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("webhook_calls_pkey")),
    )
    op.create_index(
        op.f("webhook_calls_due_idx"),
        "webhook_calls",
        ["due"],
        unique=False,
        postgresql_where="due IS NOT NULL",
    )
    op.add_column(
        "scheduled_changes", sa.Column("is_held", sa.Boolean(), server_default="false", nullable=False)
    )
    op.add_column(
        "scheduled_changes",
        sa.Column("guard", postgresql.JSONB(none_as_null=True, astext_type=sa.Text()), nullable=True),
    )
    op.add_column(
        "scheduled_changes", sa.Column("cancelled", sa.Boolean(), server_default="false", nullable=False)
    )
    op.add_column(
        "scheduled_changes",
        sa.Column("evidence", postgresql.JSONB(none_as_null=True, astext_type=sa.Text()), nullable=True),
    )
    op.add_column("scheduled_changes", sa.Column("halt_revision_id", sa.BigInteger(), nullable=True))
    op.drop_index(
        op.f("scheduled_changes_pending_key"),
        table_name="scheduled_changes",
        postgresql_where="(NOT complete)",
    )
    op.create_index(
        op.f("scheduled_changes_kind_key_idx"), "scheduled_changes", ["kind", "key"], unique=False
    )
    op.create_index(
        "scheduled_changes_one_pending_key",
        "scheduled_changes",
        ["kind", "key"],
        unique=True,
        postgresql_where="NOT complete AND guard IS NULL",
    )
