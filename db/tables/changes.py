from sqlalchemy import BigInteger, Column, Index, Integer, Table, Text, func
from sqlalchemy.dialects.postgresql import JSONB

from db.tables.base import Instant, data_version, flag, metadata, reference, serial, text

# The history of every versioned object: one row for each write, holding the object as it then was.
# Writers take turns, so ids rise in the order of their commits.
revisions = Table(
    "revisions",
    metadata,
    serial(),
    text("kind"),
    text("key"),
    data_version(),
    Column("state", JSONB(none_as_null=True)),  # null once deleted
    Column("blob", JSONB(none_as_null=True)),  # apart from the state, as it may have megabytes
    text("changed_by"),
    Column("changed", Instant, nullable=False, server_default=func.clock_timestamp()),
    Index(None, "kind", "key", "id"),
)
Index("revisions_changed_by_idx", func.lower(revisions.c.changed_by), revisions.c.id)

scheduled_changes = Table(
    "scheduled_changes",
    metadata,
    serial(),
    data_version(),
    text("kind"),
    Column("key", Text),  # null for a rule that is yet to be made
    text("change_type"),
    Column("base_data_version", Integer),
    Column("state", JSONB, nullable=False),  # the object as it is to be, or as it is before its deletion
    Column("blob", JSONB(none_as_null=True)),
    Column("when", Instant),
    Column("telemetry_product", Text),
    Column("telemetry_channel", Text),
    Column("telemetry_uptake", BigInteger),
    text("scheduled_by"),
    flag("complete"),
    flag("is_held"),  # by a halt of its rule, until a person releases it
    Column("guard", JSONB(none_as_null=True)),  # a guard's settings, which are its condition
    flag("cancelled"),  # only a guard is kept when called off
    Column("evidence", JSONB(none_as_null=True)),
    Column("halt_revision_id", BigInteger),
    Column("failure", JSONB(none_as_null=True)),  # the agent's last refusal; no part of the history
    Index(
        "scheduled_changes_one_pending_key",
        "kind",
        "key",
        unique=True,
        postgresql_where="NOT complete AND guard IS NULL",
    ),
    Index(None, "kind", "key"),
)

# A signoff is of one version of a change, so an edit leaves the earlier ones behind.
signoffs = Table(
    "signoffs",
    metadata,
    reference("change_id", "scheduled_changes", owned=True, primary_key=True),
    Column("change_version", Integer, primary_key=True),
    Column("username", Text, primary_key=True),
    text("role"),
    data_version(),
)

required_signoffs = Table(
    "required_signoffs",
    metadata,
    serial(),
    text("product"),
    Column("channel", Text),  # null guards the product's permissions
    text("role"),
    Column("signoffs_required", Integer, nullable=False),
    data_version(),
    Index(
        "required_signoffs_key", "product", "channel", "role", unique=True, postgresql_nulls_not_distinct=True
    ),
)
