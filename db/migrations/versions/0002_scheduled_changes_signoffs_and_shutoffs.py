"""Scheduled changes, signoffs and shutoffs"""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "required_signoffs",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("product", sa.Text(), nullable=False),
        sa.Column("channel", sa.Text(), nullable=True),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("signoffs_required", sa.Integer(), nullable=False),
        sa.Column("data_version", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("required_signoffs_pkey")),
    )
    op.create_index(
        "required_signoffs_key",
        "required_signoffs",
        ["product", "channel", "role"],
        unique=True,
        postgresql_nulls_not_distinct=True,
    )
    op.create_table(
        "scheduled_changes",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("data_version", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=True),
        sa.Column("change_type", sa.Text(), nullable=False),
        sa.Column("base_data_version", sa.Integer(), nullable=True),
        sa.Column("state", postgresql.JSONB(astext_type=sa.Text()), nullable=False),
        sa.Column("blob", postgresql.JSONB(none_as_null=True, astext_type=sa.Text()), nullable=True),
        sa.Column("when", sa.DateTime(timezone=True), nullable=True),
        sa.Column("telemetry_product", sa.Text(), nullable=True),
        sa.Column("telemetry_channel", sa.Text(), nullable=True),
        sa.Column("telemetry_uptake", sa.BigInteger(), nullable=True),
        sa.Column("scheduled_by", sa.Text(), nullable=False),
        sa.Column("complete", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("failure", postgresql.JSONB(none_as_null=True, astext_type=sa.Text()), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("scheduled_changes_pkey")),
    )
    op.create_index(
        "scheduled_changes_pending_key",
        "scheduled_changes",
        ["kind", "key"],
        unique=True,
        postgresql_where="NOT complete",
    )
    op.create_table(
        "shutoffs",
        sa.Column("product", sa.Text(), nullable=False),
        sa.Column("channel", sa.Text(), nullable=False),
        sa.Column("comment", sa.Text(), nullable=True),
        sa.Column("data_version", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("product", "channel", name=op.f("shutoffs_pkey")),
    )
    op.create_table(
        "signoffs",
        sa.Column("change_id", sa.BigInteger(), nullable=False),
        sa.Column("change_version", sa.Integer(), nullable=False),
        sa.Column("username", sa.Text(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("data_version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["change_id"], ["scheduled_changes.id"], name=op.f("signoffs_change_id_fkey"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("change_id", "change_version", "username", name=op.f("signoffs_pkey")),
    )
    op.add_column(
        "revisions",
        sa.Column("blob", postgresql.JSONB(none_as_null=True, astext_type=sa.Text()), nullable=True),
    )
    op.create_index(
        "revisions_changed_by_idx", "revisions", [sa.literal_column("lower(changed_by)"), "id"], unique=False
    )
    op.execute("UPDATE revisions SET blob = state -> 'blob', state = state - 'blob' WHERE kind = 'release'")
    op.add_column("roles", sa.Column("data_version", sa.Integer(), nullable=False, server_default="1"))
    op.alter_column("roles", "data_version", server_default=None)
