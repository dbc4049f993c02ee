"""Email campaigns."""

from datetime import date, datetime
from enum import Enum
from typing import Annotated, Any

import strawberry

from resolvers import campaigns
from schema.attempts import attempted
from schema.connections import Connection, paged
from schema.errors import Payload
from schema.fields import Info, about, computed, link, lookup, plain

CampaignId = Annotated[strawberry.ID, about("The campaign's number.")]
Token = Annotated[str, about("The token in the recipient's mail.")]


@strawberry.enum(description="How far a campaign has got with one recipient.")
class RecipientState(Enum):
    READY = strawberry.enum_value("ready", description="Not yet mailed.")
    SENDING = strawberry.enum_value(
        "sending", description="Being mailed, or cut off by a fault. Never mailed again."
    )
    SENT = strawberry.enum_value("sent", description="The mail server took the mail.")
    FAILED = strawberry.enum_value("failed", description="The mail server refused it for good.")
    UNSUBSCRIBED = strawberry.enum_value("unsubscribed", description="Had opted out when their turn came.")


@strawberry.type(description="How many of a campaign's recipients are in one state.")
class RecipientCount:
    state: RecipientState = plain("The state.")
    recipients: int = plain("How many.", name="count")


@strawberry.type(description="A mail to the people who reported one crash.")
class EmailCampaign:
    id: strawberry.ID = plain("Its number.")
    product_name: str = plain("The crashes' product.")
    versions: list[str] = plain("Their versions, as reported.")
    signature: str = plain("Their signature.")
    since: date = plain("Their first day.")
    until: date = plain("Their last day.")
    subject: str = plain("The mail's subject.")
    body: str = plain("Its text.")
    author: str = plain("Who wrote it.")
    created: datetime = plain("When.")
    is_running: bool = plain("Whether it has been started, and has neither finished nor been stopped.")
    sent_count: int = link(campaigns.sent_count, "id", description="How many mails it has sent.")
    recipients: list[RecipientCount] = link(
        campaigns.states, "id", description="Its recipients, counted by state."
    )


@strawberry.input(description="The senders of some crashes.")
class CampaignAudience:
    product: str = plain("The crashes' product.")
    versions: list[str] = plain("Their versions, as reported.")
    signature: str = plain("Their signature.")
    since: date = plain("Their first day.")
    until: date = plain("Their last day.")


@strawberry.type(description="What came of making or stopping a campaign.")
class EmailCampaignPayload(Payload):
    result: EmailCampaign | None = plain("The campaign; null if refused.", name="campaign", default=None)


@strawberry.type(description="What came of `emailCampaignSend`. Mails that left before an error stay sent.")
class EmailCampaignSendPayload(Payload):
    result: strawberry.Private[tuple[Any, int]] = (None, 0)

    @computed("The campaign; null if refused.")
    def campaign(self) -> EmailCampaign | None:
        campaign: EmailCampaign | None = self.result[0]
        return campaign

    @computed("How many mails this call sent.")
    def sent_count(self) -> int:
        return self.result[1]


@strawberry.type(description="What came of `emailSubscriptionSet`.")
class EmailSubscriptionPayload(Payload):
    result: bool | None = plain(
        "Whether its holder now gets mail; null if refused.", name="isSubscribed", default=None
    )


Audience = Annotated[CampaignAudience, about("Whom to reach.")]


@strawberry.type
class CampaignQueries:
    email_campaign: EmailCampaign | None = lookup(
        campaigns.by_id,
        "id",
        strawberry.ID,
        "Its number.",
        description="One campaign. Needs `email_campaign`.",
    )
    email_campaigns: Connection[EmailCampaign] = paged(
        campaigns.find, description="Campaigns, newest first. Needs `email_campaign`."
    )
    email_is_subscribed: bool | None = lookup(
        campaigns.subscription,
        "token",
        str,
        "The token in a mail.",
        description="Whether its holder gets mail; null if it is unknown.",
    )

    @computed("How many addresses some crashes have. Needs `email_campaign` or `personal_data`.")
    async def email_reach(self, info: Info, audience: Audience) -> int:
        return await campaigns.reach(info.context, campaigns.Audience(**vars(audience)))


@strawberry.type
class CampaignMutations:
    @computed(
        "Choose a campaign's recipients, less the unsubscribed and those of an earlier one for the "
        "signature. Sends nothing."
    )
    async def email_campaign_create(
        self,
        info: Info,
        audience: Audience,
        subject: Annotated[str, about("One line.")],
        body: Annotated[
            str,
            about(
                "Plain text. `*|EMAIL_ADDRESS|*`, `*|UNSUBSCRIBE_URL|*`, `*|CRASH_DATE|*` and "
                "`*|CRASH_URL|*` are filled in."
            ),
        ],
        author: Annotated[str | None, about("Who wrote it; you if left out.")] = None,
    ) -> EmailCampaignPayload:
        return await attempted(
            EmailCampaignPayload,
            campaigns.create(info.context, campaigns.Audience(**vars(audience)), subject, body, author),
        )

    @computed("Mail every recipient who is ready, and answer when that is done. Nobody is mailed twice.")
    async def email_campaign_send(self, info: Info, id: CampaignId) -> EmailCampaignSendPayload:
        return await attempted(EmailCampaignSendPayload, campaigns.send(info.context, id))

    @computed("Stop a campaign that is being sent.")
    async def email_campaign_stop(self, info: Info, id: CampaignId) -> EmailCampaignPayload:
        return await attempted(EmailCampaignPayload, campaigns.stop(info.context, id))

    @computed("Opt out of mail, or back in. The token is the credential.")
    async def email_subscription_set(
        self, info: Info, token: Token, is_subscribed: Annotated[bool, about("Whether to get mail.")]
    ) -> EmailSubscriptionPayload:
        return await attempted(
            EmailSubscriptionPayload, campaigns.set_subscription(info.context, token, is_subscribed)
        )
