"""Hashing and checking passwords, off the event loop."""

import asyncio
import hmac
import secrets
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

_REMEMBERED_SECONDS = 60
_MOST_REMEMBERED = 1000
_hasher = PasswordHasher()
# Each hash takes 64 MB and a core, so a flood of attempts must queue.
_hashing = ThreadPoolExecutor(max_workers=2, thread_name_prefix="argon2")
# Scripts send their password with every request. These are keyed digests of a stored hash with its right
# password, so a change of password leaves them useless.
_remembered_until: dict[bytes, float] = {}
_KEY = secrets.token_bytes()


async def hashed(password: str) -> str:
    return await asyncio.get_running_loop().run_in_executor(_hashing, _hasher.hash, password)


async def matches(stored: str | None, password: str) -> bool:
    """A remembered password queues too, or the right one of many guesses would overtake the counting of the rest."""
    return await asyncio.get_running_loop().run_in_executor(_hashing, _matches, stored, password)


def _matches(stored: str | None, password: str) -> bool:
    digest, now = hmac.digest(_KEY, f"{stored} {password}".encode(), "sha256"), time.monotonic()
    if _remembered_until.get(digest, now) > now:
        return True
    try:
        _hasher.verify(stored or _decoy(), password)
    except VerificationError:
        return False
    if len(_remembered_until) >= _MOST_REMEMBERED:
        _remembered_until.clear()
    _remembered_until[digest] = now + _REMEMBERED_SECONDS
    return True


@cache
def _decoy() -> str:
    """A hash that nothing matches, so that an unknown login takes as long to refuse as a known one."""
    return _hasher.hash(secrets.token_hex())
