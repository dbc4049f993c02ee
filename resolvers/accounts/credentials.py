"""API keys and passwords: making them, and signing in with them. Neither is ever stored."""

import asyncio
import hashlib
import secrets
from concurrent.futures import ThreadPoolExecutor
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

import db.accounts
from db.database import Connection, Database, Row
from db.viewer import Viewer
from resolvers.errors import Code, Refused, invalid
from resolvers.values import is_storable, require_storable

SHORTEST_PASSWORD = 6
_KEY_MARK = "sg_"
_SHOWN_OF_A_KEY = len(_KEY_MARK) + 8
_hasher = PasswordHasher()
# Each hash takes 64 MB and a core, so a flood of attempts must queue.
_hashing = ThreadPoolExecutor(max_workers=2, thread_name_prefix="argon2")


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
        raise invalid("password", f"A password needs at least {SHORTEST_PASSWORD} characters.")
    return await asyncio.get_running_loop().run_in_executor(_hashing, _hasher.hash, password)


async def sign_in_with_key(database: Database, key: str) -> Viewer:
    async with database.connection() as conn:
        account = await db.accounts.with_key(conn, _digest(key))
    if account is None:
        raise Refused.because(Code.UNAUTHENTICATED, "This API key is unknown or has been revoked.")
    return _as_viewer(account)


async def sign_in_with_password(database: Database, login: str, password: str) -> Viewer:
    """One of the account's API keys serves as its password too."""
    wrong = Refused.because(Code.UNAUTHENTICATED, "The username or password is wrong.")
    if not is_storable((login, password)):
        raise wrong
    async with database.connection() as conn:
        account = await db.accounts.with_login(conn, login)
        key_holder = await db.accounts.with_key(conn, _digest(password))
    if account is not None and key_holder is not None and key_holder.id == account.id:
        return _as_viewer(account)
    stored = account.password_hash if account else None
    if not await asyncio.get_running_loop().run_in_executor(_hashing, _verify, stored, password):
        raise wrong
    return _as_viewer(account)


def _as_viewer(account: Row) -> Viewer:
    if account.disabled_reason is not None:
        raise Refused.because(Code.UNAUTHENTICATED, f"This account is disabled: {account.disabled_reason}")
    return Viewer(account.id, account.login, account.permissions or {})


def _digest(key: str) -> bytes:
    """A key is random and long, so a fast hash protects it."""
    return hashlib.sha256(key.encode(errors="replace")).digest()


def _verify(stored: str | None, password: str) -> bool:
    try:
        return _hasher.verify(stored or _decoy(), password)
    except VerificationError:
        return False


@cache
def _decoy() -> str:
    """A hash that nothing matches, so that an unknown login takes as long to refuse as a known one."""
    return _hasher.hash(secrets.token_hex())
