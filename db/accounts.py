"""Accounts, their credentials, and the permissions and roles of names."""

import re
from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from sqlalchemy import (
    ColumnElement,
    bindparam,
    case,
    delete,
    exists,
    func,
    literal,
    null,
    or_,
    select,
    true,
    update,
)
from sqlalchemy.dialects.postgresql import JSONB, insert

from db import bulk, membership
from db.changes.store import Store
from db.conditions import Expression, Filter, all_of, any_of, any_of_ignoring_case, equals
from db.database import Connection, Row
from db.listing import Listing, Query
from db.statements import Statement
from db.tables.accounts import accounts, api_keys, groups, login_tokens, permissions, roles
from db.viewer import Viewer

_is_disabled = accounts.c.disabled_reason.is_not(None)


def shown_login(viewer: Viewer, login: Expression) -> Expression:
    """Most logins are email addresses, so the signed-out see only what precedes the @."""
    return login if viewer.is_signed_in else func.split_part(login, "@", 1)


def _users(viewer: Viewer) -> Query:
    return select(
        accounts.c.id,
        shown_login(viewer, accounts.c.login).label("login"),
        accounts.c.real_name,
        case((literal(viewer.is_signed_in), _is_disabled)).label("is_disabled"),
        *(
            (column if viewer.is_admin else null()).label(column.name)
            for column in (accounts.c.disabled_reason, accounts.c.email_enabled)
        ),
    )


def _keys(viewer: Viewer) -> Query:
    own = true() if viewer.is_admin else api_keys.c.account_id == viewer.account_id
    return select(api_keys.c.id, api_keys.c.prefix, api_keys.c.label, api_keys.c.created).where(own)


def _permissions(viewer: Viewer) -> Query:
    return select(
        permissions.c.username,
        permissions.c.permission.label("name"),
        *(permissions.c.options[name].label(name) for name in ("products", "actions", "method")),
        permissions.c.data_version,
    )


def _contains(part: str) -> ColumnElement[bool]:
    return or_(
        *(column.icontains(part, autoescape=True) for column in (accounts.c.login, accounts.c.real_name))
    )


def _has_role(role: str) -> ColumnElement[bool]:
    return func.lower(accounts.c.login).in_(select(func.lower(roles.c.username)).where(roles.c.role == role))


def _fits(pattern: str) -> ColumnElement[bool]:
    like = re.sub(r"([\\%_])", r"\\\1", pattern).replace("*", "%")
    return or_(accounts.c.login.ilike(like), accounts.c.real_name.ilike(like))


class _Users(Listing):
    def matching(self, viewer: Viewer, given: Filter) -> Query:
        def in_groups(names: Iterable[str]) -> ColumnElement[bool]:
            named = select(groups.c.id).where(any_of_ignoring_case(groups.c.name)(names))
            known = named.where(membership.is_joined_by(viewer, groups.c.id))
            return known.where(membership.HOLDS).correlate(accounts).exists()

        return self.visible(viewer).where(all_of({**self.filters, "groups": in_groups}, given))


USERS = _Users(
    _users,
    order=(func.lower(accounts.c.login, type_=accounts.c.login.type),),
    filters={
        "logins": any_of_ignoring_case(accounts.c.login),
        "ids": any_of(accounts.c.id),
        "text": _contains,
        "pattern": _fits,
        "role": _has_role,
        "is_disabled": equals(_is_disabled),
    },
)
ALL = USERS.everything()
BY_ID = USERS.by(accounts.c.id)
BY_LOGIN = USERS.by_name(accounts.c.login)
KEYS_BY_ACCOUNT = Listing(_keys, order=(api_keys.c.id,)).by(api_keys.c.account_id)
ROLES_BY_NAME = Listing(lambda _: select(roles.c.role), order=(roles.c.role,)).by_name(roles.c.username)

PERMISSIONS = Listing(
    _permissions,
    order=(permissions.c.username, permissions.c.permission),
    filters={
        "usernames": any_of_ignoring_case(permissions.c.username),
        "names": any_of(permissions.c.permission),
    },
)
ALL_PERMISSIONS = PERMISSIONS.everything()
PERMISSIONS_BY_NAME = PERMISSIONS.by_name(permissions.c.username)
PERMISSION_STORE = Store(
    "permission", permissions, ("username", "permission"), PERMISSIONS, unversioned=("id",)
)

ROLES = Listing(
    lambda _: select(roles.c.username, roles.c.role.label("name"), roles.c.data_version),
    order=(roles.c.role, roles.c.username),
    filters={"usernames": any_of_ignoring_case(roles.c.username), "names": any_of(roles.c.role)},
)
ALL_ROLES = ROLES.everything()
ROLE_STORE = Store("role", roles, ("username", "role"), ROLES, unversioned=("id",))


def _named(column: Expression, name: str | Expression) -> ColumnElement[bool]:
    return func.lower(column) == func.lower(name)


_held = select(func.jsonb_object_agg(permissions.c.permission, permissions.c.options, type_=JSONB))
_ACCOUNT = select(
    accounts,
    _held.where(_named(permissions.c.username, accounts.c.login)).scalar_subquery().label("permissions"),
)
# Every signed request runs one of these, so that a revocation holds at once in all processes.
_WITH_KEY = Statement(_ACCOUNT.join(api_keys).where(api_keys.c.digest == bindparam("digest")))
_WITH_TOKEN = Statement(
    _ACCOUNT.join(login_tokens).where(
        login_tokens.c.digest == bindparam("digest"),
        login_tokens.c.expires > func.now(),
        or_(login_tokens.c.address.is_(None), login_tokens.c.address == bindparam("address")),
    )
)


async def with_login(conn: Connection, login: str) -> Row | None:
    """The whole account, with its permissions. For signing in; never for showing."""
    return (await conn.execute(_ACCOUNT.where(_named(accounts.c.login, login)))).first()


async def with_key(conn: Connection, digest: bytes) -> Row | None:
    return next(iter(await _WITH_KEY.rows(conn, {"digest": digest})), None)


async def with_id(conn: Connection, account_id: int) -> Row | None:
    return (await conn.execute(_ACCOUNT.where(accounts.c.id == account_id))).first()


async def with_token(conn: Connection, digest: bytes, address: str) -> Row | None:
    return next(iter(await _WITH_TOKEN.rows(conn, {"digest": digest, "address": address})), None)


async def overview(conn: Connection) -> list[Row]:
    """Every account with its permissions, roles and number of keys."""
    held_roles = select(func.array_agg(roles.c.role)).where(_named(roles.c.username, accounts.c.login))
    keys = select(func.count()).where(api_keys.c.account_id == accounts.c.id)
    query = _ACCOUNT.add_columns(
        held_roles.scalar_subquery().label("roles"), keys.scalar_subquery().label("key_count")
    )
    return list(await conn.execute(query.order_by(*USERS.order)))


async def add(conn: Connection, **values: Any) -> int | None:
    """The new account's id, or None if the login is taken."""
    await _ensure_built_in_groups(conn)
    statement = insert(accounts).values(values).on_conflict_do_nothing().returning(accounts.c.id)
    return (await conn.scalars(statement)).first()


async def _ensure_built_in_groups(conn: Connection) -> None:
    """They come with the first account, so that a database without one counts as empty."""
    if not await conn.scalar(select(exists().where(groups.c.is_built_in))):
        built_in = (("admin", "Admins", ""), ("editbugs", "Every account", ".*"))
        rows = [
            {"name": n, "description": d, "login_pattern": p, "is_built_in": True} for n, d, p in built_in
        ]
        await bulk.insert_missing(conn, groups, rows)


async def change(conn: Connection, account_id: int, **values: Any) -> None:
    await conn.execute(update(accounts).where(accounts.c.id == account_id).values(values))


async def ensure(conn: Connection, logins: Iterable[str], real_names: dict[str, str]) -> dict[str, int]:
    """The ids of these logins. A missing one gets an account that nobody can sign in to."""
    wanted = list(dict.fromkeys(logins))
    await _ensure_built_in_groups(conn)
    known = await bulk.ids_by_name(conn, accounts.c.login, wanted)
    missing = [login for login in wanted if login not in known]
    await bulk.insert_missing(
        conn, accounts, [{"login": m, "real_name": real_names.get(m, "")} for m in missing]
    )
    return known | await bulk.ids_by_name(conn, accounts.c.login, missing)


async def add_key(conn: Connection, account_id: int, *, digest: bytes, prefix: str, label: str) -> None:
    await conn.execute(
        insert(api_keys).values(account_id=account_id, digest=digest, prefix=prefix, label=label)
    )


async def keys_of(conn: Connection, account_id: int) -> list[Row]:
    return list(
        await conn.execute(
            select(api_keys).where(api_keys.c.account_id == account_id).order_by(api_keys.c.id)
        )
    )


async def remove_keys(conn: Connection, key_ids: list[int]) -> None:
    await conn.execute(delete(api_keys).where(any_of(api_keys.c.id)(key_ids)))


async def add_token(
    conn: Connection, account_id: int, *, digest: bytes, address: str | None, lifetime: timedelta
) -> None:
    await conn.execute(delete(login_tokens).where(login_tokens.c.expires < func.now()))
    values = {
        "digest": digest,
        "account_id": account_id,
        "address": address,
        "expires": func.now() + lifetime,
    }
    await conn.execute(insert(login_tokens).values(values))


async def remove_token(conn: Connection, digest: bytes) -> None:
    await conn.execute(delete(login_tokens).where(login_tokens.c.digest == digest))


async def remove_tokens_of(conn: Connection, account_id: int) -> None:
    await conn.execute(delete(login_tokens).where(login_tokens.c.account_id == account_id))
