"""API keys, passwords and login tokens: making them, and signing in with them. None is ever stored."""

import hashlib
import re
import secrets
from dataclasses import replace
from datetime import timedelta

import db.accounts
from db.database import Connection, Database, Row
from db.viewer import Viewer
from resolvers.accounts import passwords
from resolvers.context import Context
from resolvers.errors import Code, Reason, Refused, invalid
from resolvers.throttles import Throttle
from resolvers.values import is_storable, require_storable

SHORTEST_PASSWORD = 6
TOKEN_LIFETIME = timedelta(days=30)
_TOO_MANY = "Too many wrong passwords."
_GUESSES_AT_A_LOGIN = Throttle("password", 10, timedelta(minutes=5), _TOO_MANY)
_GUESSES = Throttle("passwords", 100, timedelta(minutes=5), _TOO_MANY)
_TOKEN = re.compile(r"[0-9]+-\w+")
_KEY_MARK = "sg_"
_SHOWN_OF_A_KEY = len(_KEY_MARK) + 8


async def issue_key(conn: Connection, account_id: int, label: str = "") -> str:
    require_storable("label", label)
    key = _KEY_MARK + secrets.token_hex(24)
    await db.accounts.add_key(
        conn, account_id, digest=_digest(key), prefix=key[:_SHOWN_OF_A_KEY], label=label
    )
    return key


async def hash_password(password: str) -> str:
    require_storable("password", password)
    if len(password) < SHORTEST_PASSWORD:
        raise invalid(
            "password", f"A password needs at least {SHORTEST_PASSWORD} characters.", Reason.TOO_SHORT
        )
    return await passwords.hashed(password)


async def sign_in_with_key(database: Database, key: str) -> Viewer:
    async with database.connection() as conn:
        account = await db.accounts.with_key(conn, _digest(key))
    if account is None:
        raise Refused.because(Code.UNAUTHENTICATED, "This API key is unknown or has been revoked.")
    return _as_viewer(account)


async def issue_token(context: Context, *, for_this_address: bool) -> str:
    context.require_sign_in("get a login token")
    if (account_id := context.viewer.account_id) is None or not context.viewer.gave_password:
        # Or a key could outlive its revocation, and a token its end, as a new token.
        raise Refused.because(Code.FORBIDDEN, "A login token is given only for a username and password.")
    token, address = f"{account_id}-{secrets.token_hex(24)}", context.address if for_this_address else None
    async with context.database.transaction() as conn:
        await db.accounts.add_token(
            conn, account_id, digest=_digest(token), address=address, lifetime=TOKEN_LIFETIME
        )
    return token


async def revoke_token(context: Context, token: str) -> None:
    async with context.database.connection() as conn:
        await db.accounts.remove_token(conn, _digest(token))


def is_token(secret: str) -> bool:
    return _TOKEN.fullmatch(secret) is not None


async def sign_in_with_token(context: Context, token: str) -> Viewer:
    async with context.database.connection() as conn:
        account = await db.accounts.with_token(conn, _digest(token), context.address)
    if account is None:
        raise Refused.because(
            Code.UNAUTHENTICATED, "This login token is unknown, has ended or is for another address."
        )
    return _as_viewer(account)


async def sign_in_with_password(context: Context, login: str, password: str) -> Viewer:
    """One of the account's API keys serves as its password too."""
    wrong = Refused.because(Code.UNAUTHENTICATED, "The username or password is wrong.")
    if not is_storable((login, password)):
        raise wrong
    async with context.database.connection() as conn:
        account = await db.accounts.with_login(conn, login)
        key_holder = await db.accounts.with_key(conn, _digest(password))
    if account is not None and key_holder is not None and key_holder.id == account.id:
        return _as_viewer(account)
    allowances = ((_GUESSES, ""), (_GUESSES_AT_A_LOGIN, (account.login if account else login).lower()))
    await _require_room(context, allowances)
    stored = account.password_hash if account else None
    if await passwords.matches(stored, password):
        # Guesses that were sent all at once passed the first check together.
        await _require_room(context, allowances)
        return replace(_as_viewer(account), gave_password=True)
    async with context.database.connection() as conn:
        for throttle, subject in allowances:
            await throttle.hit(context, conn, subject)
    raise wrong


async def _require_room(context: Context, allowances: tuple[tuple[Throttle, str], ...]) -> None:
    async with context.database.connection() as conn:
        for throttle, subject in allowances:
            await throttle.require_room(context, conn, subject)


def _as_viewer(account: Row) -> Viewer:
    if account.disabled_reason is not None:
        message = f"This account is disabled: {account.disabled_reason}"
        raise Refused.because(Code.UNAUTHENTICATED, message, reason=Reason.ACCOUNT_DISABLED)
    return Viewer(account.id, account.login, account.permissions or {})


def _digest(key: str) -> bytes:
    """A key is random and long, so a fast hash protects it."""
    return hashlib.sha256(key.encode(errors="replace")).digest()
