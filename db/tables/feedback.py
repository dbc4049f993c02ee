from sqlalchemy import Boolean, Column, Computed, Index, Table, Text
from sqlalchemy.dialects.postgresql import JSON, JSONB, TSVECTOR

from db.tables.base import flag, instant, metadata, reference, serial, text

PUBLIC_TEXT = ("description", "version", "platform", "locale", "category", "user_agent", "source", "campaign")
PERSONAL_TEXT = ("email", "url", "channel", "country", "manufacturer", "device")

# Postgres would take "slow/frozen" for a path and "slow.Please" for a host, so punctuation goes first.
PUNCTUATION = r"[\u0021-\u002f\u003a-\u0040\u005b-\u0060\u007b-\u00bf\u2000-\u206f\u3000-\u3002]"
_WORDS = f"regexp_replace(description, '{PUNCTUATION}', ' ', 'g')"

feedback = Table(
    "feedback",
    metadata,
    serial(),
    instant("created"),
    reference("product_id", "products"),
    Column("happy", Boolean, nullable=False),
    *(text(name) for name in (*PUBLIC_TEXT, *PERSONAL_TEXT, "url_domain")),
    flag("has_email"),
    Column("context", JSONB, nullable=False),
    # Stems with their positions, for words and phrases; and the words as written, for prefixes.
    Column(
        "search",
        TSVECTOR,
        Computed(
            f"to_tsvector('english', {_WORDS}) || strip(to_tsvector('simple', {_WORDS}))", persisted=True
        ),
    ),
    # Lets a later import recognise an imported row. Null for a posted one.
    Column("import_key", Text, unique=True),
    # Postgres sends `json` as it is stored, where an array or `jsonb` would be taken apart.
    Column("bigrams", JSON, nullable=False, server_default="[]"),
    Index(None, "created", "id"),
    Index(None, "product_id", "version", "created", "id"),
    Index(None, "search", postgresql_using="gin"),
)
