from sqlalchemy import Column, Date, Index, Table, Text, func
from sqlalchemy.dialects.postgresql import ARRAY

from db.tables.base import Instant, flag, instant, metadata, reference, serial, text

campaigns = Table(
    "email_campaigns",
    metadata,
    serial(),
    reference("product_id", "products"),
    Column("versions", ARRAY(Text), nullable=False),
    *(text(name) for name in ("signature", "subject", "body", "author")),
    Column("since", Date, nullable=False),
    Column("until", Date, nullable=False),
    flag("is_running"),
    Column("created", Instant, nullable=False, server_default=func.now()),
)

contacts = Table(
    "email_contacts",
    metadata,
    serial(),
    Column("email", Text, nullable=False, unique=True),  # in lower case
    Column("token", Text, nullable=False, unique=True),  # goes into each mail, so it cannot be hashed
    flag("is_subscribed", True),
)

recipients = Table(
    "email_recipients",
    metadata,
    reference("campaign_id", "email_campaigns", owned=True, primary_key=True),
    reference("contact_id", "email_contacts", owned=True, primary_key=True, index=True),
    text("state"),
    text("crash_uuid"),
    instant("crash_date"),
    Index(None, "campaign_id", "state"),
)
