"""Email campaigns, and the people whom they reach."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import BigInteger, Text, cast, exists, func, literal, select, true, update
from sqlalchemy.dialects.postgresql import distinct_on, insert

from db.bulk import Values
from db.conditions import any_of, end_of, start_of
from db.database import Connection, Row
from db.listing import Keys, Listing, Query, by_position, key_table
from db.products import named_any_of
from db.tables.campaigns import campaigns, contacts, recipients
from db.tables.crashes import crashes, signatures
from db.tables.products import products
from db.viewer import Viewer

# Strict, since the address is the crash's sender's text and goes into a mail's header.
_ADDRESS = r"^[a-z0-9_%+'-]{1,64}(\.[a-z0-9_%+'-]{1,64}){0,9}@([a-z0-9-]{1,63}\.){1,9}[a-z]{2,63}$"


class Audience(NamedTuple):
    product: str
    versions: Sequence[str]
    signature: str
    since: date
    until: date


def _campaigns(viewer: Viewer) -> Query:
    allowed = viewer.products_for("email_campaign")
    own = true() if allowed is None else named_any_of(campaigns.c.product_id, allowed)
    return select(campaigns, products.c.name.label("product_name")).join_from(campaigns, products).where(own)


CAMPAIGNS = Listing(_campaigns, order=(campaigns.c.id,), descending=True)
ALL = CAMPAIGNS.everything()
BY_ID = CAMPAIGNS.by(campaigns.c.id)


async def states(conn: Connection, viewer: Viewer, ids: Keys) -> list[list[Row]]:
    wanted = key_table(ids, id=BigInteger())
    query = select(wanted.c.position, recipients.c.state, func.count().label("recipients"))
    query = query.where(recipients.c.campaign_id == wanted.c.id).group_by(
        wanted.c.position, recipients.c.state
    )
    return by_position(await conn.execute(query.order_by(recipients.c.state)), ids)


def _senders(audience: Audience) -> Query:
    """Each address on a matching crash, with its latest such crash."""
    email = func.lower(func.btrim(crashes.c.email))
    return (
        select(email.label("email"), crashes.c.uuid, crashes.c.date_processed)
        .where(
            named_any_of(crashes.c.product_id, [audience.product]),
            any_of(crashes.c.version)(audience.versions),
            crashes.c.signature_id.in_(
                select(signatures.c.id).where(signatures.c.text == audience.signature)
            ),
            crashes.c.date_processed.between(start_of(audience.since), end_of(audience.until)),
            email.regexp_match(_ADDRESS),
        )
        .ext(distinct_on(email))
        .order_by(email, crashes.c.date_processed.desc())
    )


async def reach(conn: Connection, audience: Audience) -> int:
    return await conn.scalar(select(func.count()).select_from(_senders(audience).subquery())) or 0


async def add(conn: Connection, audience: Audience, values: Values) -> int:
    """Make a campaign for those of its audience who are subscribed, and whom no like campaign has."""
    own = {name: value for name, value in audience._asdict().items() if name != "product"}
    campaign_id: int = (
        await conn.scalars(insert(campaigns).values(own | dict(values)).returning(campaigns.c.id))
    ).one()
    senders = _senders(audience).subquery()
    new_contacts = select(senders.c.email, cast(func.gen_random_uuid(), Text))
    await conn.execute(
        insert(contacts).from_select(["email", "token"], new_contacts).on_conflict_do_nothing()
    )
    was_addressed = exists().where(
        recipients.c.contact_id == contacts.c.id,
        recipients.c.campaign_id == campaigns.c.id,
        campaigns.c.product_id == values["product_id"],
        campaigns.c.signature == audience.signature,
    )
    chosen = select(
        literal(campaign_id), contacts.c.id, literal("ready"), senders.c.uuid, senders.c.date_processed
    )
    chosen = chosen.where(contacts.c.email == senders.c.email, contacts.c.is_subscribed, ~was_addressed)
    await conn.execute(insert(recipients).from_select(recipients.c.keys(), chosen))
    return campaign_id


async def set_running(conn: Connection, campaign_id: int, is_running: bool) -> None:
    await conn.execute(update(campaigns).filter_by(id=campaign_id).values(is_running=is_running))


async def take_recipient(conn: Connection, campaign_id: int) -> Row | None:
    """Mark the next recipient of a running campaign as `sending`, so that nobody takes them again."""
    is_running = exists().where(campaigns.c.id == campaign_id, campaigns.c.is_running)
    ready = (
        select(recipients.c.contact_id).filter_by(campaign_id=campaign_id, state="ready").where(is_running)
    )
    first = ready.order_by(recipients.c.contact_id).limit(1).with_for_update(skip_locked=True).correlate(None)
    taken = update(recipients).where(
        recipients.c.campaign_id == campaign_id,
        recipients.c.contact_id == first.scalar_subquery(),
        contacts.c.id == recipients.c.contact_id,
    )
    shown = (*recipients.c, contacts.c.email, contacts.c.token, contacts.c.is_subscribed)
    return (await conn.execute(taken.values(state="sending").returning(*shown))).first()


async def set_state(conn: Connection, recipient: Row, state: str) -> None:
    own = update(recipients).filter_by(campaign_id=recipient.campaign_id, contact_id=recipient.contact_id)
    await conn.execute(own.values(state=state))


async def subscription(conn: Connection, token: str) -> bool | None:
    return (await conn.scalars(select(contacts.c.is_subscribed).filter_by(token=token))).first()


async def set_subscription(conn: Connection, token: str, is_subscribed: bool) -> bool:
    return bool(
        (
            await conn.execute(update(contacts).filter_by(token=token).values(is_subscribed=is_subscribed))
        ).rowcount
    )
