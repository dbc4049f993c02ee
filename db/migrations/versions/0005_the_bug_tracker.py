"""Attachments, flag types, component defaults, built-in groups and login tokens."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

SEEDS = (
    "INSERT INTO bug_field_values (field, value) VALUES ('bug_flag', 'needinfo'), ('attachment_flag', 'review')",
    "INSERT INTO bug_field_values (field, value) SELECT 'imported_flag', name FROM bug_flags ON CONFLICT DO NOTHING",
    """INSERT INTO groups (name, description, is_built_in, login_pattern)
    SELECT * FROM (VALUES ('admin', 'Admins', true, ''), ('editbugs', 'Every account', true, '.*')) AS built_in
    WHERE EXISTS (SELECT FROM accounts) ON CONFLICT DO NOTHING""",
    "INSERT INTO milestones (product_id, name) SELECT id, '---' FROM products WHERE in_tracker ON CONFLICT DO NOTHING",
    "SELECT setval(pg_get_serial_sequence('bug_attachments', 'id'), max(attachment_id)) FROM bug_comments",
)


def upgrade() -> None:
    op.create_table(
        "login_tokens",
        sa.Column("digest", sa.LargeBinary(), nullable=False),
        sa.Column("account_id", sa.BigInteger(), nullable=False),
        sa.Column("address", sa.Text(), nullable=True),
        sa.Column("expires", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["account_id"], ["accounts.id"], name=op.f("login_tokens_account_id_fkey"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("digest", name=op.f("login_tokens_pkey")),
    )
    op.create_index(op.f("login_tokens_account_id_idx"), "login_tokens", ["account_id"], unique=False)
    op.create_index(op.f("login_tokens_expires_idx"), "login_tokens", ["expires"], unique=False)
    op.create_table(
        "component_cc",
        sa.Column("component_id", sa.BigInteger(), nullable=False),
        sa.Column("account_id", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["accounts.id"], name=op.f("component_cc_account_id_fkey")),
        sa.ForeignKeyConstraint(
            ["component_id"],
            ["components.id"],
            name=op.f("component_cc_component_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("component_id", "account_id", name=op.f("component_cc_pkey")),
    )
    op.create_table(
        "bug_attachments",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("bug_id", sa.BigInteger(), nullable=False),
        sa.Column("creator_id", sa.BigInteger(), nullable=False),
        sa.Column("file_name", sa.Text(), nullable=False),
        sa.Column("summary", sa.Text(), nullable=False),
        sa.Column("content_type", sa.Text(), nullable=False),
        sa.Column("is_patch", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("is_private", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("is_obsolete", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.Column("created", sa.DateTime(timezone=True), nullable=False),
        sa.Column("changed", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["bug_id"], ["bugs.id"], name=op.f("bug_attachments_bug_id_fkey"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["creator_id"], ["accounts.id"], name=op.f("bug_attachments_creator_id_fkey")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("bug_attachments_pkey")),
    )
    op.create_index(op.f("bug_attachments_bug_id_idx"), "bug_attachments", ["bug_id"], unique=False)
    op.add_column("accounts", sa.Column("email_enabled", sa.Boolean(), server_default="true", nullable=False))
    op.add_column("bug_flags", sa.Column("attachment_id", sa.BigInteger(), nullable=True))
    op.create_index(op.f("bug_flags_attachment_id_idx"), "bug_flags", ["attachment_id"], unique=False)
    op.create_foreign_key(
        op.f("bug_flags_attachment_id_fkey"),
        "bug_flags",
        "bug_attachments",
        ["attachment_id"],
        ["id"],
        ondelete="CASCADE",
    )
    op.add_column("components", sa.Column("default_assignee_id", sa.BigInteger(), nullable=True))
    op.add_column("components", sa.Column("default_qa_contact_id", sa.BigInteger(), nullable=True))
    op.create_foreign_key(
        op.f("components_default_qa_contact_id_fkey"),
        "components",
        "accounts",
        ["default_qa_contact_id"],
        ["id"],
    )
    op.create_foreign_key(
        op.f("components_default_assignee_id_fkey"), "components", "accounts", ["default_assignee_id"], ["id"]
    )
    op.add_column("groups", sa.Column("is_built_in", sa.Boolean(), server_default="false", nullable=False))
    op.add_column("groups", sa.Column("login_pattern", sa.Text(), server_default="", nullable=False))
    op.add_column("products", sa.Column("takes_bugs", sa.Boolean(), server_default="true", nullable=False))
    op.add_column(
        "products", sa.Column("has_unconfirmed", sa.Boolean(), server_default="true", nullable=False)
    )
    op.add_column("products", sa.Column("default_milestone", sa.Text(), server_default="---", nullable=False))
    for statement in SEEDS:
        op.execute(statement)
