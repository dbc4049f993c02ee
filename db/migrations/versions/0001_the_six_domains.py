"""Accounts, products, crashes, bugs, rules, releases and feedback."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0001"
down_revision = None


PUNCTUATION = r"[\u0021-\u002f\u003a-\u0040\u005b-\u0060\u007b-\u00bf\u2000-\u206f\u3000-\u3002]"
WORDS = f"regexp_replace(description, '{PUNCTUATION}', ' ', 'g')"
SEARCH = f"to_tsvector('english', {WORDS}) || strip(to_tsvector('simple', {WORDS}))"
BUG_FIELD_VALUES = {
    "status": "UNCONFIRMED NEW ASSIGNED REOPENED RESOLVED VERIFIED CLOSED",
    "resolution": "FIXED INVALID WONTFIX INACTIVE DUPLICATE WORKSFORME INCOMPLETE MOVED",
    "priority": "P1 P2 P3 P4 P5 --",
    "severity": "-- blocker S1 critical S2 major normal S3 minor S4 trivial N/A enhancement",
    "platform": "Unspecified All Desktop ARM ARM64 x86 x86_64 Other",
    "op_sys": "Unspecified All Windows macOS Linux Android iOS Other",
    "keyword": "crash hang meta perf regression topcrash",
}


def upgrade() -> None:
    op.execute("CREATE SEQUENCE crash_ids")
    op.create_table(
        "accounts",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("login", sa.Text(), nullable=False),
        sa.Column("real_name", sa.Text(), server_default="", nullable=False),
        sa.Column("password_hash", sa.Text(), nullable=True),
        sa.Column("disabled_reason", sa.Text(), nullable=True),
        sa.Column("created", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("accounts_pkey")),
    )
    op.create_index("accounts_login_key", "accounts", [sa.literal_column("lower(login)")], unique=True)
    op.create_table(
        "bug_dependencies",
        sa.Column("blocked_id", sa.BigInteger(), nullable=False),
        sa.Column("blocker_id", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("blocked_id", "blocker_id", name=op.f("bug_dependencies_pkey")),
    )
    op.create_index(op.f("bug_dependencies_blocker_id_idx"), "bug_dependencies", ["blocker_id"], unique=False)
    op.create_table(
        "bug_field_values",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("field", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("bug_field_values_pkey")),
    )
    op.create_index(
        "bug_field_values_key", "bug_field_values", ["field", sa.literal_column("lower(value)")], unique=True
    )
    op.create_table(
        "crash_counts",
        sa.Column("product_id", sa.BigInteger(), nullable=False),
        sa.Column("base_version", sa.Text(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("signature_id", sa.BigInteger(), nullable=True),
        sa.Column("version", sa.Text(), nullable=False),
        sa.Column("release_channel", sa.Text(), nullable=False),
        sa.Column("build_id", sa.Text(), nullable=True),
        sa.Column("os_family", sa.Text(), nullable=True),
        sa.Column("process_type", sa.Text(), nullable=True),
        sa.Column("is_hang", sa.Boolean(), nullable=False),
        sa.Column("crashes", sa.BigInteger(), nullable=False),
        sa.Column("startup_crashes", sa.BigInteger(), nullable=False),
    )
    op.create_index(
        "crash_counts_emptied_idx", "crash_counts", ["day"], unique=False, postgresql_where="crashes = 0"
    )
    op.create_index(
        "crash_counts_key",
        "crash_counts",
        [
            "product_id",
            "base_version",
            "day",
            "signature_id",
            "version",
            "release_channel",
            "build_id",
            "os_family",
            "process_type",
            "is_hang",
        ],
        unique=True,
        postgresql_nulls_not_distinct=True,
    )
    op.create_index(
        op.f("crash_counts_signature_id_product_id_idx"),
        "crash_counts",
        ["signature_id", "product_id"],
        unique=False,
    )
    op.create_table(
        "crashes",
        sa.Column("id", sa.BigInteger(), server_default=sa.text("nextval('crash_ids')"), nullable=False),
        sa.Column("uuid", sa.Text(), nullable=False),
        sa.Column("date_processed", sa.DateTime(timezone=True), nullable=False),
        sa.Column("product_id", sa.BigInteger(), nullable=False),
        sa.Column("version", sa.Text(), nullable=False),
        sa.Column("base_version", sa.Text(), nullable=False),
        sa.Column("release_channel", sa.Text(), nullable=False),
        sa.Column("build_id", sa.Text(), nullable=True),
        sa.Column("signature_id", sa.BigInteger(), nullable=True),
        sa.Column("client_crash_date", sa.DateTime(timezone=True), nullable=True),
        sa.Column("processing_started", sa.DateTime(timezone=True), nullable=True),
        sa.Column("processing_completed", sa.DateTime(timezone=True), nullable=True),
        sa.Column("uptime", sa.BigInteger(), nullable=True),
        sa.Column("install_age", sa.BigInteger(), nullable=True),
        sa.Column("last_crash", sa.BigInteger(), nullable=True),
        sa.Column("os_family", sa.Text(), nullable=True),
        sa.Column("os_name", sa.Text(), nullable=True),
        sa.Column("os_version", sa.Text(), nullable=True),
        sa.Column("cpu_name", sa.Text(), nullable=True),
        sa.Column("cpu_info", sa.Text(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("address", sa.Text(), nullable=True),
        sa.Column("hang_id", sa.Text(), nullable=True),
        sa.Column("process_type", sa.Text(), nullable=True),
        sa.Column("duplicate_of", sa.Text(), nullable=True),
        sa.Column("plugin_name", sa.Text(), nullable=True),
        sa.Column("plugin_filename", sa.Text(), nullable=True),
        sa.Column("plugin_version", sa.Text(), nullable=True),
        sa.Column("flash_version", sa.Text(), nullable=True),
        sa.Column("addons", postgresql.JSONB(none_as_null=True, astext_type=sa.Text()), nullable=True),
        sa.Column("addons_checked", sa.Boolean(), nullable=True),
        sa.Column("email", sa.Text(), nullable=True),
        sa.Column("url", sa.Text(), nullable=True),
        sa.Column("user_comments", sa.Text(), nullable=True),
        sa.Column("stack", sa.Text(), nullable=True),
        sa.Column("app_notes", sa.Text(), nullable=True),
        sa.Column("processor_notes", sa.Text(), nullable=True),
        sa.Column("topmost_filenames", sa.Text(), nullable=True),
        sa.Column("product_guid", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("date_processed", "uuid", name=op.f("crashes_pkey")),
        postgresql_partition_by="RANGE (date_processed)",
    )
    op.create_index(
        op.f("crashes_product_id_base_version_date_processed_idx"),
        "crashes",
        ["product_id", "base_version", "date_processed"],
        unique=False,
    )
    op.create_index(
        op.f("crashes_signature_id_date_processed_idx"),
        "crashes",
        ["signature_id", "date_processed"],
        unique=False,
    )
    op.create_index(op.f("crashes_uuid_idx"), "crashes", ["uuid"], unique=False)
    op.create_table(
        "demo",
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.PrimaryKeyConstraint("last_day", name=op.f("demo_pkey")),
    )
    op.create_table(
        "groups",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("description", sa.Text(), server_default="", nullable=False),
        sa.Column("is_active", sa.Boolean(), server_default="true", nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("groups_pkey")),
    )
    op.create_index("groups_name_key", "groups", [sa.literal_column("lower(name)")], unique=True)
    op.create_table(
        "permissions",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("username", sa.Text(), nullable=False),
        sa.Column("permission", sa.Text(), nullable=False),
        sa.Column("options", postgresql.JSONB(none_as_null=True, astext_type=sa.Text()), nullable=True),
        sa.Column("data_version", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("permissions_pkey")),
    )
    op.create_index(
        "permissions_key", "permissions", [sa.literal_column("lower(username)"), "permission"], unique=True
    )
    op.create_table(
        "products",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("description", sa.Text(), server_default="", nullable=False),
        sa.Column("in_crash_reports", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("in_tracker", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("sort", sa.Integer(), server_default="0", nullable=False),
        sa.Column("rapid_release_version", sa.Text(), nullable=True),
        sa.Column("release_name", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("products_pkey")),
    )
    op.create_index("products_name_key", "products", [sa.literal_column("lower(name)")], unique=True)
    op.create_table(
        "releases",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("data_version", sa.Integer(), nullable=False),
        sa.Column("product", sa.Text(), nullable=False),
        sa.Column("read_only", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("blob", postgresql.JSONB(astext_type=sa.Text()), nullable=False),
        sa.Column("schema_version", sa.Integer(), nullable=False),
        sa.Column("version_name", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("name", name=op.f("releases_pkey")),
    )
    op.create_table(
        "revisions",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("data_version", sa.Integer(), nullable=False),
        sa.Column("state", postgresql.JSONB(none_as_null=True, astext_type=sa.Text()), nullable=True),
        sa.Column("changed_by", sa.Text(), nullable=False),
        sa.Column(
            "changed", sa.DateTime(timezone=True), server_default=sa.text("clock_timestamp()"), nullable=False
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("revisions_pkey")),
    )
    op.create_index(op.f("revisions_kind_key_id_idx"), "revisions", ["kind", "key", "id"], unique=False)
    op.create_table(
        "roles",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("username", sa.Text(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("roles_pkey")),
    )
    op.create_index("roles_key", "roles", [sa.literal_column("lower(username)"), "role"], unique=True)
    op.create_table(
        "rules",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("data_version", sa.Integer(), nullable=False),
        sa.Column("alias", sa.Text(), nullable=True),
        sa.Column("priority", sa.Integer(), nullable=False),
        sa.Column("background_rate", sa.Integer(), nullable=False),
        sa.Column("update_type", sa.Text(), nullable=False),
        sa.Column("mapping", sa.Text(), nullable=True),
        sa.Column("fallback_mapping", sa.Text(), nullable=True),
        sa.Column("whitelist", sa.Text(), nullable=True),
        sa.Column("product", sa.Text(), nullable=True),
        sa.Column("channel", sa.Text(), nullable=True),
        sa.Column("version", sa.Text(), nullable=True),
        sa.Column("build_id", sa.Text(), nullable=True),
        sa.Column("build_target", sa.Text(), nullable=True),
        sa.Column("locale", sa.Text(), nullable=True),
        sa.Column("os_version", sa.Text(), nullable=True),
        sa.Column("system_capabilities", sa.Text(), nullable=True),
        sa.Column("distribution", sa.Text(), nullable=True),
        sa.Column("dist_version", sa.Text(), nullable=True),
        sa.Column("header_architecture", sa.Text(), nullable=True),
        sa.Column("comment", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("rules_pkey")),
        sa.UniqueConstraint("alias", name=op.f("rules_alias_key")),
    )
    op.create_table(
        "signatures",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        postgresql.ExcludeConstraint((sa.column("text"), "="), using="hash", name="signatures_text_key"),
        sa.PrimaryKeyConstraint("id", name=op.f("signatures_pkey")),
    )
    op.create_table(
        "throttles",
        sa.Column("key", sa.LargeBinary(), nullable=False),
        sa.Column("hits", postgresql.ARRAY(sa.DateTime(timezone=True)), nullable=False),
        sa.Column("expires", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("throttles_pkey")),
    )
    op.create_table(
        "active_users",
        sa.Column("product_id", sa.BigInteger(), nullable=False),
        sa.Column("version", sa.Text(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("os_name", sa.Text(), nullable=False),
        sa.Column("os_version", sa.Text(), nullable=False),
        sa.Column("users", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(["product_id"], ["products.id"], name=op.f("active_users_product_id_fkey")),
        sa.PrimaryKeyConstraint(
            "product_id", "version", "day", "os_name", "os_version", name=op.f("active_users_pkey")
        ),
    )
    op.create_table(
        "api_keys",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("account_id", sa.BigInteger(), nullable=False),
        sa.Column("digest", sa.LargeBinary(), nullable=False),
        sa.Column("prefix", sa.Text(), nullable=False),
        sa.Column("label", sa.Text(), server_default="", nullable=False),
        sa.Column("created", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False),
        sa.ForeignKeyConstraint(
            ["account_id"], ["accounts.id"], name=op.f("api_keys_account_id_fkey"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("api_keys_pkey")),
        sa.UniqueConstraint("digest", name=op.f("api_keys_digest_key")),
    )
    op.create_index(op.f("api_keys_account_id_idx"), "api_keys", ["account_id"], unique=False)
    op.create_table(
        "bug_signatures",
        sa.Column("signature_id", sa.BigInteger(), nullable=False),
        sa.Column("bug_id", sa.BigInteger(), nullable=False),
        sa.Column("stands_alone", sa.Boolean(), server_default="false", nullable=False),
        sa.ForeignKeyConstraint(
            ["signature_id"], ["signatures.id"], name=op.f("bug_signatures_signature_id_fkey")
        ),
        sa.PrimaryKeyConstraint("signature_id", "bug_id", name=op.f("bug_signatures_pkey")),
    )
    op.create_index(op.f("bug_signatures_bug_id_idx"), "bug_signatures", ["bug_id"], unique=False)
    op.create_table(
        "builds",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("product_id", sa.BigInteger(), nullable=False),
        sa.Column("version", sa.Text(), nullable=False),
        sa.Column("build_id", sa.Text(), nullable=False),
        sa.Column("platform", sa.Text(), nullable=False),
        sa.Column("build_type", sa.Text(), nullable=False),
        sa.Column("repository", sa.Text(), server_default="", nullable=False),
        sa.Column("beta_number", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["product_id"], ["products.id"], name=op.f("builds_product_id_fkey")),
        sa.PrimaryKeyConstraint("id", name=op.f("builds_pkey")),
        sa.UniqueConstraint(
            "product_id", "version", "build_id", "platform", "build_type", "repository", name="builds_key"
        ),
    )
    op.create_table(
        "components",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("product_id", sa.BigInteger(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("description", sa.Text(), server_default="", nullable=False),
        sa.ForeignKeyConstraint(["product_id"], ["products.id"], name=op.f("components_product_id_fkey")),
        sa.PrimaryKeyConstraint("id", name=op.f("components_pkey")),
    )
    op.create_index(
        "components_name_key", "components", ["product_id", sa.literal_column("lower(name)")], unique=True
    )
    op.create_table(
        "feedback",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("created", sa.DateTime(timezone=True), nullable=False),
        sa.Column("product_id", sa.BigInteger(), nullable=False),
        sa.Column("happy", sa.Boolean(), nullable=False),
        sa.Column("description", sa.Text(), nullable=False),
        sa.Column("version", sa.Text(), nullable=False),
        sa.Column("platform", sa.Text(), nullable=False),
        sa.Column("locale", sa.Text(), nullable=False),
        sa.Column("category", sa.Text(), nullable=False),
        sa.Column("user_agent", sa.Text(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("campaign", sa.Text(), nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("url", sa.Text(), nullable=False),
        sa.Column("channel", sa.Text(), nullable=False),
        sa.Column("country", sa.Text(), nullable=False),
        sa.Column("manufacturer", sa.Text(), nullable=False),
        sa.Column("device", sa.Text(), nullable=False),
        sa.Column("url_domain", sa.Text(), nullable=False),
        sa.Column("has_email", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("context", postgresql.JSONB(astext_type=sa.Text()), nullable=False),
        sa.Column("search", postgresql.TSVECTOR(), sa.Computed(SEARCH, persisted=True), nullable=True),
        sa.Column("import_key", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["product_id"], ["products.id"], name=op.f("feedback_product_id_fkey")),
        sa.PrimaryKeyConstraint("id", name=op.f("feedback_pkey")),
        sa.UniqueConstraint("import_key", name=op.f("feedback_import_key_key")),
    )
    op.create_index(op.f("feedback_created_id_idx"), "feedback", ["created", "id"], unique=False)
    op.create_index(
        op.f("feedback_product_id_version_created_id_idx"),
        "feedback",
        ["product_id", "version", "created", "id"],
        unique=False,
    )
    op.create_index(op.f("feedback_search_idx"), "feedback", ["search"], unique=False, postgresql_using="gin")
    op.create_table(
        "group_members",
        sa.Column("account_id", sa.BigInteger(), nullable=False),
        sa.Column("group_id", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(
            ["account_id"], ["accounts.id"], name=op.f("group_members_account_id_fkey"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["group_id"], ["groups.id"], name=op.f("group_members_group_id_fkey"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("account_id", "group_id", name=op.f("group_members_pkey")),
    )
    op.create_table(
        "milestones",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("product_id", sa.BigInteger(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["product_id"], ["products.id"], name=op.f("milestones_product_id_fkey")),
        sa.PrimaryKeyConstraint("id", name=op.f("milestones_pkey")),
        sa.UniqueConstraint("product_id", "name", name=op.f("milestones_product_id_name_key")),
    )
    op.create_table(
        "versions",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("product_id", sa.BigInteger(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("base_version", sa.Text(), nullable=False),
        sa.Column("beta_number", sa.Integer(), nullable=True),
        sa.Column("sort_key", sa.Text(collation="C"), nullable=False),
        sa.Column("in_crash_reports", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("in_tracker", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("build_type", sa.Text(), nullable=True),
        sa.Column("start_date", sa.Date(), nullable=True),
        sa.Column("end_date", sa.Date(), nullable=True),
        sa.Column("is_featured", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("throttle", sa.Double(), server_default="100", nullable=False),
        sa.Column("branch", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["product_id"], ["products.id"], name=op.f("versions_product_id_fkey")),
        sa.PrimaryKeyConstraint("id", name=op.f("versions_pkey")),
        sa.UniqueConstraint("product_id", "name", name=op.f("versions_product_id_name_key")),
    )
    op.create_table(
        "bugs",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("product_id", sa.BigInteger(), nullable=False),
        sa.Column("component_id", sa.BigInteger(), nullable=False),
        sa.Column("version_id", sa.BigInteger(), nullable=False),
        sa.Column("summary", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("resolution", sa.Text(), nullable=True),
        sa.Column("is_open", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("is_confirmed", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("priority", sa.Text(), nullable=False),
        sa.Column("severity", sa.Text(), nullable=False),
        sa.Column("platform", sa.Text(), nullable=False),
        sa.Column("op_sys", sa.Text(), nullable=False),
        sa.Column("target_milestone", sa.Text(), nullable=False),
        sa.Column("url", sa.Text(), nullable=False),
        sa.Column("whiteboard", sa.Text(), nullable=False),
        sa.Column("crash_signature", sa.Text(), nullable=False),
        sa.Column("keywords", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("see_also", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("duplicate_of_id", sa.BigInteger(), nullable=True),
        sa.Column("creator_id", sa.BigInteger(), nullable=True),
        sa.Column("assignee_id", sa.BigInteger(), nullable=True),
        sa.Column("qa_contact_id", sa.BigInteger(), nullable=True),
        sa.Column("is_creator_accessible", sa.Boolean(), server_default="true", nullable=False),
        sa.Column("is_cc_accessible", sa.Boolean(), server_default="true", nullable=False),
        sa.Column("created", sa.DateTime(timezone=True), nullable=False),
        sa.Column("changed", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["assignee_id"], ["accounts.id"], name=op.f("bugs_assignee_id_fkey")),
        sa.ForeignKeyConstraint(["component_id"], ["components.id"], name=op.f("bugs_component_id_fkey")),
        sa.ForeignKeyConstraint(["creator_id"], ["accounts.id"], name=op.f("bugs_creator_id_fkey")),
        sa.ForeignKeyConstraint(["product_id"], ["products.id"], name=op.f("bugs_product_id_fkey")),
        sa.ForeignKeyConstraint(["qa_contact_id"], ["accounts.id"], name=op.f("bugs_qa_contact_id_fkey")),
        sa.ForeignKeyConstraint(["version_id"], ["versions.id"], name=op.f("bugs_version_id_fkey")),
        sa.PrimaryKeyConstraint("id", name=op.f("bugs_pkey")),
    )
    op.create_index(op.f("bugs_assignee_id_idx"), "bugs", ["assignee_id"], unique=False)
    op.create_index(op.f("bugs_component_id_idx"), "bugs", ["component_id"], unique=False)
    op.create_index(op.f("bugs_creator_id_idx"), "bugs", ["creator_id"], unique=False)
    op.create_index(op.f("bugs_duplicate_of_id_idx"), "bugs", ["duplicate_of_id"], unique=False)
    op.create_index(op.f("bugs_product_id_id_idx"), "bugs", ["product_id", "id"], unique=False)
    op.create_table(
        "bug_aliases",
        sa.Column("bug_id", sa.BigInteger(), nullable=False),
        sa.Column("alias", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["bug_id"], ["bugs.id"], name=op.f("bug_aliases_bug_id_fkey"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("bug_id", "alias", name=op.f("bug_aliases_pkey")),
    )
    op.create_index("bug_aliases_key", "bug_aliases", [sa.literal_column("lower(alias)")], unique=True)
    op.create_table(
        "bug_cc",
        sa.Column("bug_id", sa.BigInteger(), nullable=False),
        sa.Column("account_id", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["accounts.id"], name=op.f("bug_cc_account_id_fkey")),
        sa.ForeignKeyConstraint(["bug_id"], ["bugs.id"], name=op.f("bug_cc_bug_id_fkey"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("bug_id", "account_id", name=op.f("bug_cc_pkey")),
    )
    op.create_table(
        "bug_comments",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("bug_id", sa.BigInteger(), nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("author_id", sa.BigInteger(), nullable=True),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("is_private", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("tags", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("attachment_id", sa.BigInteger(), nullable=True),
        sa.Column("created", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["author_id"], ["accounts.id"], name=op.f("bug_comments_author_id_fkey")),
        sa.ForeignKeyConstraint(
            ["bug_id"], ["bugs.id"], name=op.f("bug_comments_bug_id_fkey"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("bug_comments_pkey")),
    )
    op.create_index(
        op.f("bug_comments_bug_id_number_idx"), "bug_comments", ["bug_id", "number"], unique=False
    )
    op.create_table(
        "bug_flags",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("bug_id", sa.BigInteger(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("setter_id", sa.BigInteger(), nullable=True),
        sa.Column("requestee_id", sa.BigInteger(), nullable=True),
        sa.Column("created", sa.DateTime(timezone=True), nullable=False),
        sa.Column("changed", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["bug_id"], ["bugs.id"], name=op.f("bug_flags_bug_id_fkey"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["requestee_id"], ["accounts.id"], name=op.f("bug_flags_requestee_id_fkey")),
        sa.ForeignKeyConstraint(["setter_id"], ["accounts.id"], name=op.f("bug_flags_setter_id_fkey")),
        sa.PrimaryKeyConstraint("id", name=op.f("bug_flags_pkey")),
    )
    op.create_index(op.f("bug_flags_bug_id_idx"), "bug_flags", ["bug_id"], unique=False)
    op.create_table(
        "bug_groups",
        sa.Column("bug_id", sa.BigInteger(), nullable=False),
        sa.Column("group_id", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(
            ["bug_id"], ["bugs.id"], name=op.f("bug_groups_bug_id_fkey"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["group_id"], ["groups.id"], name=op.f("bug_groups_group_id_fkey")),
        sa.PrimaryKeyConstraint("bug_id", "group_id", name=op.f("bug_groups_pkey")),
    )
    op.create_table(
        "bug_history",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("bug_id", sa.BigInteger(), nullable=False),
        sa.Column("author_id", sa.BigInteger(), nullable=True),
        sa.Column("created", sa.DateTime(timezone=True), nullable=False),
        sa.Column("changes", postgresql.JSONB(astext_type=sa.Text()), nullable=False),
        sa.ForeignKeyConstraint(["author_id"], ["accounts.id"], name=op.f("bug_history_author_id_fkey")),
        sa.ForeignKeyConstraint(
            ["bug_id"], ["bugs.id"], name=op.f("bug_history_bug_id_fkey"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("bug_history_pkey")),
    )
    op.create_index(op.f("bug_history_bug_id_idx"), "bug_history", ["bug_id"], unique=False)
    op.bulk_insert(
        sa.table("bug_field_values", sa.column("field"), sa.column("value")),
        [
            {"field": field, "value": value}
            for field, values in BUG_FIELD_VALUES.items()
            for value in values.split()
        ],
    )
