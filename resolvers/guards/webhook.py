"""Calling the webhook, signed as the Standard Webhooks specification has it, until it answers."""

import base64
import hmac
import logging
import time
from datetime import timedelta

import httpx

from db import events
from resolvers.context import Context

MOST_ATTEMPTS = 36  # a day or so
_LONGEST_WAIT_SECONDS = 3600
_TIMEOUT_SECONDS = 10
log = logging.getLogger("shipgraph")


async def call_next(context: Context) -> bool:
    configured = context.policy
    if not configured.webhook_url:
        return False
    async with context.database.connection() as conn:
        if (call := await events.take_call(conn, timedelta(seconds=6 * _TIMEOUT_SECONDS))) is None:
            return False
    failure = await _post(
        configured.webhook_url, call.body, _headers(configured.webhook_secret or "", call.id, call.body)
    )
    wait = timedelta(seconds=min(2 ** (call.attempts - 1), _LONGEST_WAIT_SECONDS))
    if failure:
        log.warning("Attempt %d of %d at the webhook failed: %s", call.attempts, MOST_ATTEMPTS, failure)
    async with context.database.connection() as conn:
        await events.settle_call(
            conn, call.id, failure, wait if failure and call.attempts < MOST_ATTEMPTS else None
        )
    return True


def _headers(secret: str, call_id: int, body: str) -> dict[str, str]:
    id_, now = f"shipgraph-{call_id}", str(int(time.time()))
    signature = base64.b64encode(
        hmac.digest(secret.encode(), f"{id_}.{now}.{body}".encode(), "sha256")
    ).decode()
    return {
        "Content-Type": "application/json",
        "Webhook-Id": id_,
        "Webhook-Timestamp": now,
        "Webhook-Signature": f"v1,{signature}",
    }


async def _post(url: str, body: str, headers: dict[str, str]) -> str | None:
    """What went wrong, without the URL, which may hold a secret."""
    try:
        async with (
            httpx.AsyncClient(timeout=_TIMEOUT_SECONDS) as client,
            client.stream("POST", url, content=body, headers=headers) as reply,
        ):
            return None if reply.is_success else f"status {reply.status_code}"
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        return type(error).__name__
