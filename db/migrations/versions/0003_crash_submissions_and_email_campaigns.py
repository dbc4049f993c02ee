"""Crash submissions and email campaigns"""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "crash_priority_requests",
        sa.Column("uuid", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("uuid", name=op.f("crash_priority_requests_pkey")),
    )
    op.create_table(
        "crash_submissions",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("uuid", sa.Text(), nullable=False),
        sa.Column("product", sa.Text(), nullable=False),
        sa.Column("annotations", postgresql.JSONB(astext_type=sa.Text()), nullable=False),
        sa.Column("frames", postgresql.JSONB(astext_type=sa.Text()), nullable=False),
        sa.Column("priority", sa.Integer(), server_default="0", nullable=False),
        sa.Column("attempts", sa.Integer(), server_default="0", nullable=False),
        sa.Column("queued", sa.DateTime(timezone=True), nullable=False),
        sa.Column("started", sa.DateTime(timezone=True), nullable=True),
        sa.Column("completed", sa.DateTime(timezone=True), nullable=True),
        sa.Column("success", sa.Boolean(), nullable=True),
        sa.Column("message", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("crash_submissions_pkey")),
        sa.UniqueConstraint("uuid", name=op.f("crash_submissions_uuid_key")),
    )
    op.create_index(op.f("crash_submissions_queued_idx"), "crash_submissions", ["queued"], unique=False)
    op.create_index(
        "crash_submissions_waiting_idx",
        "crash_submissions",
        [sa.literal_column("priority DESC"), "id"],
        unique=False,
        postgresql_where="completed IS NULL",
    )
    op.create_table(
        "email_contacts",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("token", sa.Text(), nullable=False),
        sa.Column("is_subscribed", sa.Boolean(), server_default="true", nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("email_contacts_pkey")),
        sa.UniqueConstraint("email", name=op.f("email_contacts_email_key")),
        sa.UniqueConstraint("token", name=op.f("email_contacts_token_key")),
    )
    op.create_table(
        "email_campaigns",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("product_id", sa.BigInteger(), nullable=False),
        sa.Column("versions", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("signature", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("body", sa.Text(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("since", sa.Date(), nullable=False),
        sa.Column("until", sa.Date(), nullable=False),
        sa.Column("is_running", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("created", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False),
        sa.ForeignKeyConstraint(
            ["product_id"], ["products.id"], name=op.f("email_campaigns_product_id_fkey")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("email_campaigns_pkey")),
    )
    op.create_table(
        "minidumps",
        sa.Column("uuid", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["uuid"], ["crash_submissions.uuid"], name=op.f("minidumps_uuid_fkey"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("uuid", "name", name=op.f("minidumps_pkey")),
    )
    op.create_table(
        "email_recipients",
        sa.Column("campaign_id", sa.BigInteger(), nullable=False),
        sa.Column("contact_id", sa.BigInteger(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("crash_uuid", sa.Text(), nullable=False),
        sa.Column("crash_date", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["campaign_id"],
            ["email_campaigns.id"],
            name=op.f("email_recipients_campaign_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["contact_id"],
            ["email_contacts.id"],
            name=op.f("email_recipients_contact_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("campaign_id", "contact_id", name=op.f("email_recipients_pkey")),
    )
    op.create_index(
        op.f("email_recipients_campaign_id_state_idx"),
        "email_recipients",
        ["campaign_id", "state"],
        unique=False,
    )
    op.create_index(op.f("email_recipients_contact_id_idx"), "email_recipients", ["contact_id"], unique=False)
    op.create_index(
        op.f("crashes_hang_id_idx"),
        "crashes",
        ["hang_id"],
        unique=False,
        postgresql_where="hang_id IS NOT NULL",
    )
