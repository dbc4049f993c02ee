from sqlalchemy import BigInteger, Column, Index, LargeBinary, Table, Text, UniqueConstraint, func
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from db.tables.base import flag, instant, metadata, reference, serial, text

components = Table(
    "components",
    metadata,
    serial(),
    reference("product_id", "products"),
    text("name"),
    text("description", ""),
    reference("default_assignee_id", "accounts", nullable=True),
    reference("default_qa_contact_id", "accounts", nullable=True),
)
Index("components_name_key", components.c.product_id, func.lower(components.c.name), unique=True)

component_cc = Table(
    "component_cc",
    metadata,
    reference("component_id", "components", owned=True, primary_key=True),
    reference("account_id", "accounts", primary_key=True),
)

milestones = Table(
    "milestones",
    metadata,
    serial(),
    reference("product_id", "products"),
    text("name"),
    UniqueConstraint("product_id", "name"),
)

# The values that a status, resolution, priority, severity, platform, op_sys or keyword may take,
# in the order of their ids; and the types of flag, as `bug_flag`, `attachment_flag` and `imported_flag`.
bug_field_values = Table("bug_field_values", metadata, serial(), text("field"), text("value"))
Index("bug_field_values_key", bug_field_values.c.field, func.lower(bug_field_values.c.value), unique=True)

bugs = Table(
    "bugs",
    metadata,
    serial(),
    reference("product_id", "products"),
    reference("component_id", "components", index=True),
    reference("version_id", "versions"),
    text("summary"),
    text("status"),
    Column("resolution", Text),
    flag("is_open"),
    flag("is_confirmed"),
    *(text(name) for name in ("priority", "severity", "platform", "op_sys", "target_milestone")),
    *(text(name) for name in ("url", "whiteboard", "crash_signature")),
    Column("keywords", ARRAY(Text), nullable=False),
    Column("see_also", ARRAY(Text), nullable=False),
    Column("duplicate_of_id", BigInteger, index=True),  # like a dependency, it may name a bug we lack
    reference("creator_id", "accounts", nullable=True, index=True),
    reference("assignee_id", "accounts", nullable=True, index=True),
    reference("qa_contact_id", "accounts", nullable=True),
    flag("is_creator_accessible", True),
    flag("is_cc_accessible", True),
    instant("created"),
    instant("changed"),
    Index(None, "product_id", "id"),
)


def _bug(**options: bool) -> Column[int]:
    return reference("bug_id", "bugs", owned=True, **options)


bug_aliases = Table("bug_aliases", metadata, _bug(primary_key=True), Column("alias", Text, primary_key=True))
Index("bug_aliases_key", func.lower(bug_aliases.c.alias), unique=True)

bug_cc = Table(
    "bug_cc", metadata, _bug(primary_key=True), reference("account_id", "accounts", primary_key=True)
)

bug_groups = Table(
    "bug_groups", metadata, _bug(primary_key=True), reference("group_id", "groups", primary_key=True)
)

bug_dependencies = Table(
    "bug_dependencies",
    metadata,
    Column("blocked_id", BigInteger, primary_key=True),
    Column("blocker_id", BigInteger, primary_key=True, index=True),
)

bug_signatures = Table(
    "bug_signatures",
    metadata,
    reference("signature_id", "signatures", primary_key=True),
    Column("bug_id", BigInteger, primary_key=True, index=True),  # the bug need not be in the tracker
    flag("stands_alone"),  # imported as a link, so not dropped when the bug's `crash_signature` changes
)

bug_comments = Table(
    "bug_comments",
    metadata,
    serial(),
    _bug(),
    Column("number", BigInteger, nullable=False),
    reference("author_id", "accounts", nullable=True),
    text("text"),
    flag("is_private"),
    Column("tags", ARRAY(Text), nullable=False),
    Column("attachment_id", BigInteger),
    instant("created"),
    Index(None, "bug_id", "number"),
)

bug_attachments = Table(
    "bug_attachments",
    metadata,
    serial(),
    _bug(index=True),
    reference("creator_id", "accounts"),
    *(text(name) for name in ("file_name", "summary", "content_type")),
    *(flag(name) for name in ("is_patch", "is_private", "is_obsolete")),
    Column("data", LargeBinary, nullable=False),
    instant("created"),
    instant("changed"),
)

bug_flags = Table(
    "bug_flags",
    metadata,
    serial(),
    _bug(index=True),
    reference("attachment_id", "bug_attachments", owned=True, nullable=True, index=True),
    text("name"),
    text("status"),
    reference("setter_id", "accounts", nullable=True),
    reference("requestee_id", "accounts", nullable=True),
    instant("created"),
    instant("changed"),
)

bug_history = Table(
    "bug_history",
    metadata,
    serial(),
    _bug(index=True),
    reference("author_id", "accounts", nullable=True),
    instant("created"),
    Column("changes", JSONB, nullable=False),  # a list of {field_name, removed, added, attachment_id}
)
