from sqlalchemy import Column, Index, LargeBinary, Table, Text, func
from sqlalchemy.dialects.postgresql import JSONB

from db.tables.base import Instant, data_version, flag, metadata, reference, serial, text

accounts = Table(
    "accounts",
    metadata,
    serial(),
    text("login"),
    text("real_name", ""),
    Column("password_hash", Text),
    Column("disabled_reason", Text),
    flag("email_enabled", True),
    Column("created", Instant, nullable=False, server_default=func.now()),
)
Index("accounts_login_key", func.lower(accounts.c.login), unique=True)

api_keys = Table(
    "api_keys",
    metadata,
    serial(),
    reference("account_id", "accounts", owned=True, index=True),
    Column("digest", LargeBinary, nullable=False, unique=True),
    text("prefix"),
    text("label", ""),
    Column("created", Instant, nullable=False, server_default=func.now()),
)

login_tokens = Table(
    "login_tokens",
    metadata,
    Column("digest", LargeBinary, primary_key=True),
    reference("account_id", "accounts", owned=True, index=True),
    Column("address", Text),  # the only client address from which it works
    Column("expires", Instant, nullable=False, index=True),
)

# Permissions and roles belong to a name, whether or not an account has that name.
permissions = Table(
    "permissions",
    metadata,
    serial(),
    text("username"),
    text("permission"),
    Column("options", JSONB(none_as_null=True)),
    data_version(),
)
Index("permissions_key", func.lower(permissions.c.username), permissions.c.permission, unique=True)

roles = Table("roles", metadata, serial(), text("username"), text("role"), data_version())
Index("roles_key", func.lower(roles.c.username), roles.c.role, unique=True)

groups = Table(
    "groups",
    metadata,
    serial(),
    text("name"),
    text("description", ""),
    flag("is_active", True),
    flag("is_built_in"),
    text("login_pattern", ""),
)
Index("groups_name_key", func.lower(groups.c.name), unique=True)

group_members = Table(
    "group_members",
    metadata,
    reference("account_id", "accounts", owned=True, primary_key=True),
    reference("group_id", "groups", owned=True, primary_key=True),
)
