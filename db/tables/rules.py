from sqlalchemy import Column, Integer, Table, Text

from db.tables.base import data_version, metadata, serial, text

# What a rule compares with an update request. Null matches anything.
MATCHED = (
    "product", "channel", "version", "build_id", "build_target", "locale", "os_version",
    "system_capabilities", "distribution", "dist_version", "header_architecture",
)  # fmt: skip

# Products and releases are named, not referenced: a rule matches the text that clients send, and
# rules may be imported before their releases.
rules = Table(
    "rules",
    metadata,
    serial(),
    data_version(),
    Column("alias", Text, unique=True),
    Column("priority", Integer, nullable=False),
    Column("background_rate", Integer, nullable=False),
    text("update_type"),
    *(Column(name, Text) for name in ("mapping", "fallback_mapping", "whitelist", *MATCHED, "comment")),
)

shutoffs = Table(
    "shutoffs",
    metadata,
    Column("product", Text, primary_key=True),
    Column("channel", Text, primary_key=True),
    Column("comment", Text),
    data_version(),
)
