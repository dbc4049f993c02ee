from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Date,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    PrimaryKeyConstraint,
    Sequence,
    Table,
    Text,
)
from sqlalchemy.dialects.postgresql import JSONB, ExcludeConstraint

from db.tables.base import Instant, instant, metadata, serial, text

signatures = Table(
    "signatures",
    metadata,
    serial(),
    text("text"),
    # Unique by hash, because a B-tree refuses long values.
    ExcludeConstraint(("text", "="), using="hash", name="signatures_text_key"),
)

crash_ids = Sequence("crash_ids", metadata=metadata)

# One partition a month. There are no foreign keys: they would slow every load, and attaching a
# partition would lock the tables that they name. `db.crashes.storage` keeps `uuid` unique.
crashes = Table(
    "crashes",
    metadata,
    Column("id", BigInteger, nullable=False, server_default=crash_ids.next_value()),
    text("uuid"),
    instant("date_processed"),
    Column("product_id", BigInteger, nullable=False),
    text("version"),
    text("base_version"),
    text("release_channel"),
    Column("build_id", Text),
    Column("signature_id", BigInteger),
    *(Column(name, Instant) for name in ("client_crash_date", "processing_started", "processing_completed")),
    *(Column(name, BigInteger) for name in ("uptime", "install_age", "last_crash")),
    *(Column(name, Text) for name in ("os_family", "os_name", "os_version", "cpu_name", "cpu_info")),
    *(Column(name, Text) for name in ("reason", "address", "hang_id", "process_type", "duplicate_of")),
    *(Column(name, Text) for name in ("plugin_name", "plugin_filename", "plugin_version", "flash_version")),
    Column("addons", JSONB(none_as_null=True)),
    Column("addons_checked", Boolean),
    *(Column(name, Text) for name in ("email", "url", "user_comments")),
    *(Column(name, Text) for name in ("stack", "app_notes", "processor_notes", "topmost_filenames")),
    Column("product_guid", Text),
    PrimaryKeyConstraint("date_processed", "uuid"),
    Index(None, "uuid"),
    Index(None, "hang_id", postgresql_where="hang_id IS NOT NULL"),
    Index(None, "product_id", "base_version", "date_processed"),
    Index(None, "signature_id", "date_processed"),
    postgresql_partition_by="RANGE (date_processed)",
)

# What a crash says of its program, from which its version follows.
REPORTED = ("product_id", "base_version", "version", "release_channel", "build_id")
TOTALLED_BY = ("product_id", "base_version", "day", "version", "release_channel", "build_id")
COUNTED_BY = (
    "product_id", "base_version", "day", "signature_id", "version", "release_channel", "build_id",
    "os_family", "process_type", "is_hang",
)  # fmt: skip

# Crashes counted by UTC day, at three grains. All change in the same transaction as the crashes themselves.
crash_totals = Table(
    "crash_totals",
    metadata,
    serial(),
    Column("product_id", BigInteger, nullable=False),
    text("base_version"),
    Column("day", Date, nullable=False),
    text("version"),
    text("release_channel"),
    Column("build_id", Text),
    Column("crashes", BigInteger, nullable=False),
    Index("crash_totals_key", *TOTALLED_BY, unique=True, postgresql_nulls_not_distinct=True),
)

# Narrow, since most signatures are rare and top crashers must add up many rows.
signature_totals = Table(
    "signature_totals",
    metadata,
    Column("total_id", BigInteger, nullable=False),
    Column("signature_id", BigInteger),
    Column("crashes", Integer, nullable=False),
    Index(
        "signature_totals_key", "total_id", "signature_id", unique=True, postgresql_nulls_not_distinct=True
    ),
    Index(None, "total_id"),  # gives a total's rows in the order in which they lie, and the key does not
)

crash_counts = Table(
    "crash_counts",
    metadata,
    Column("product_id", BigInteger, nullable=False),
    text("base_version"),
    Column("day", Date, nullable=False),
    Column("signature_id", BigInteger),
    text("version"),
    text("release_channel"),
    Column("build_id", Text),
    Column("os_family", Text),
    Column("process_type", Text),
    Column("is_hang", Boolean, nullable=False),
    Column("crashes", BigInteger, nullable=False),
    Column("startup_crashes", BigInteger, nullable=False),
    Index("crash_counts_key", *COUNTED_BY, unique=True, postgresql_nulls_not_distinct=True),
    Index("crash_counts_sightings_idx", "signature_id", *REPORTED),
)

# A crash as it was sent, and the state of its processing.
submissions = Table(
    "crash_submissions",
    metadata,
    serial(),
    Column("uuid", Text, nullable=False, unique=True),
    text("product"),
    Column("annotations", JSONB, nullable=False),
    Column("frames", JSONB, nullable=False),
    Column("priority", Integer, nullable=False, server_default="0"),
    Column("attempts", Integer, nullable=False, server_default="0"),
    Column("queued", Instant, nullable=False, index=True),
    *(Column(name, Instant) for name in ("started", "completed")),
    Column("success", Boolean),
    Column("message", Text),
)
Index(
    "crash_submissions_waiting_idx",
    submissions.c.priority.desc(),
    submissions.c.id,
    postgresql_where="completed IS NULL",
)

minidumps = Table(
    "minidumps",
    metadata,
    Column("uuid", Text, ForeignKey(submissions.c.uuid, ondelete="CASCADE"), primary_key=True),
    Column("name", Text, primary_key=True),
    Column("content", LargeBinary, nullable=False),
)

# Crashes that are to go first when next processed. They need not have arrived.
priority_requests = Table("crash_priority_requests", metadata, Column("uuid", Text, primary_key=True))
