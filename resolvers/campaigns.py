"""Mailing the people who reported a crash."""

import re
from collections.abc import Awaitable, Callable, Mapping
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from typing import Any
from urllib.parse import unquote, urlsplit

import aiosmtplib

import db.campaigns
import db.products
from db import locks
from db.campaigns import Audience
from resolvers import access
from resolvers.context import Context, Policy
from resolvers.errors import Code, Refused, invalid, not_found, refuse_faults
from resolvers.paging import Page, PageRequest
from resolvers.reading import PUBLIC, Row
from resolvers.values import as_id, is_storable, require_storable, text_fault

__all__ = ["Audience"]

_PERMISSION, _TO = "email_campaign", "work with email campaigns"
_PLACEHOLDER = re.compile(r"\*\|([A-Z_]+)\|\*")
_SMTP_SECONDS = 30
_find = PUBLIC.page(db.campaigns.ALL)
_by_id = PUBLIC.one(db.campaigns.BY_ID)


def find(context: Context, key: object, request: PageRequest) -> Page:
    access.products_allowed(context, _PERMISSION, _TO)
    return _find(context, key, request)


async def by_id(context: Context, id_: str) -> Row | None:
    access.products_allowed(context, _PERMISSION, _TO)
    return await _by_id(context, as_id(id_))


async def states(context: Context, campaign_id: int) -> list[Row]:
    return await context.load(db.campaigns.states, campaign_id)


async def sent_count(context: Context, campaign_id: int) -> int:
    return sum(row.recipients for row in await states(context, campaign_id) if row.state == "sent")


async def reach(context: Context, audience: Audience) -> int:
    if not access.holds(context, "personal_data", audience.product):
        access.require(context, _PERMISSION, audience.product, _TO)
    require_storable("audience", audience)
    async with context.database.connection() as conn:
        return await db.campaigns.reach(conn, audience)


async def create(context: Context, audience: Audience, subject: str, body: str, author: str | None) -> Row:
    access.require(context, _PERMISSION, audience.product, _TO)
    require_storable("audience", audience)
    refuse_faults(
        {
            "subject": text_fault(subject, 200, required=True)
            or (None if subject.splitlines() == [subject] else "This must be one line."),
            "body": text_fault(body, required=True),
            "author": text_fault(author, 255),
        }
    )
    async with context.database.transaction() as conn:
        await locks.hold(conn, locks.Lock.CAMPAIGNS)  # or two like campaigns could both choose someone
        if (product_id := await db.products.id_of(conn, audience.product)) is None:
            raise invalid("product", f"There is no product {audience.product!r}.")
        values = {
            "product_id": product_id,
            "subject": subject,
            "body": body,
            "author": author or context.viewer.login,
        }
        campaign_id = await db.campaigns.add(conn, audience, values)
    return await _by_id(context, campaign_id)


async def stop(context: Context, id_: str) -> Row:
    campaign = await _existing(context, id_)
    async with context.database.connection() as conn:
        await db.campaigns.set_running(conn, campaign.id, False)
    return await _by_id(context, campaign.id)


async def send(context: Context, id_: str) -> tuple[Row, int]:
    """Mail every recipient who is ready, until the campaign is stopped. Gives it, and how many were mailed."""
    campaign, configured, sent = await _existing(context, id_), context.policy, 0
    if not configured.smtp_url:
        raise Refused.because(Code.CONFLICT, "No mail server is configured. Set SHIPGRAPH_SMTP_URL.")
    try:
        async with _client(configured.smtp_url) as smtp:
            await _commit(context, db.campaigns.set_running, campaign.id, True)
            # `sending` is committed before the mail leaves. After a fault one may be missed, but none is mailed twice.
            while recipient := await _commit(context, db.campaigns.take_recipient, campaign.id):
                state = (
                    await _mail(smtp, _message(configured, campaign, recipient))
                    if recipient.is_subscribed
                    else "unsubscribed"
                )
                await _commit(context, db.campaigns.set_state, recipient, state)
                if state == "ready":
                    raise aiosmtplib.SMTPException("it refuses our sender, or asks us to come back later")
                sent += state == "sent"
    except (aiosmtplib.SMTPException, OSError) as error:
        cause = getattr(error, "code", None) or error  # a server's own words may quote an address
        raise Refused.because(Code.CONFLICT, f"The mail server failed after {sent} mails: {cause}.") from None
    finally:
        stopped = await stop(context, id_)
    return stopped, sent


async def subscription(context: Context, token: str) -> bool | None:
    async with context.database.connection() as conn:
        return await db.campaigns.subscription(conn, token) if is_storable(token) else None


async def set_subscription(context: Context, token: str, is_subscribed: bool) -> bool:
    async with context.database.connection() as conn:
        if not is_storable(token) or not await db.campaigns.set_subscription(conn, token, is_subscribed):
            raise not_found("subscription with this token")
    return is_subscribed


async def _commit(context: Context, statement: Callable[..., Awaitable[Any]], *arguments: object) -> Any:
    """On a connection of its own, so that none is held while the mail server takes its time."""
    async with context.database.connection() as conn:
        return await statement(conn, *arguments)


async def _existing(context: Context, id_: str) -> Row:
    if (campaign := await by_id(context, id_)) is None:
        raise not_found(f"campaign {id_!r}")
    return campaign


def _client(url: str) -> aiosmtplib.SMTP:
    parts = urlsplit(url)
    return aiosmtplib.SMTP(
        hostname=parts.hostname,
        port=parts.port,
        username=parts.username and unquote(parts.username),
        password=parts.password and unquote(parts.password),
        use_tls=parts.scheme == "smtps",
        # A password never goes in the clear; without one, TLS is used if the server offers it.
        start_tls=True if parts.password and parts.scheme == "smtp" else None,
        timeout=_SMTP_SECONDS,
    )


async def _mail(smtp: aiosmtplib.SMTP, message: EmailMessage) -> str:
    """The recipient's next state. One whose mail was surely not taken, through no fault of theirs, stays ready."""
    try:
        await smtp.send_message(message)
    except aiosmtplib.SMTPSenderRefused:
        return "ready"
    except (aiosmtplib.SMTPRecipientsRefused, aiosmtplib.SMTPDataError) as error:
        code = error.recipients[0].code if isinstance(error, aiosmtplib.SMTPRecipientsRefused) else error.code
        return "ready" if code < 500 else "failed"
    return "sent"


def _message(configured: Policy, campaign: Row, recipient: Row) -> EmailMessage:
    words: Mapping[str, str] = {
        "EMAIL_ADDRESS": recipient.email,
        "UNSUBSCRIBE_URL": f"{configured.public_url}/bpapi/emailcampaigns/subscription/{recipient.token}",
        "CRASH_DATE": f"{recipient.crash_date:%Y-%m-%d %H:%M} UTC",
        "CRASH_URL": f"{configured.public_url}/bpapi/crash/processed/by/uuid/{recipient.crash_uuid}",
    }
    message = EmailMessage()
    message["From"], message["To"], message["Subject"] = (
        configured.mail_from,
        recipient.email,
        campaign.subject,
    )
    message["Date"], message["Message-ID"] = (
        formatdate(usegmt=True),
        make_msgid(domain=urlsplit(configured.public_url).hostname),
    )
    message["List-Unsubscribe"] = f"<{words['UNSUBSCRIBE_URL']}>"
    message.set_content(_PLACEHOLDER.sub(lambda found: words.get(found[1], found[0]), campaign.body))
    return message
