"""Feedback from users."""

from datetime import date, datetime
from enum import Enum
from typing import Annotated

import strawberry

from resolvers import products
from resolvers.errors import Refused
from resolvers.feedback import reading, submitting
from schema import links
from schema.conditions import ALL_MUST_HOLD
from schema.connections import Connection, paged
from schema.errors import Payload, UserError
from schema.fields import Info, about, as_filter, computed, link, optional, plain
from schema.scalars import JSON

_PERSONAL = "Null without the `personal_data` permission."


@strawberry.type(description="What one user said of a product. A text that was not given is empty.")
class Feedback:
    id: strawberry.ID = plain("Its number.")
    created: datetime = plain("When it was sent.")
    happy: bool = plain("Whether the user was happy, or sad.")
    description: str = plain("What the user wrote.")
    bigrams: list[str] = plain(
        "The description's pairs of neighbouring words, for counting phrases: in lower case, each in "
        "alphabetical order, and without common words. Empty unless the locale is English."
    )
    product_name: str = plain("The product's name.")
    version_name: str = plain("The version, as given.")
    platform: str = plain("The operating system.")
    locale: str = plain("The locale, such as `en-US`.")
    category: str = plain("What it is about, such as `performance`.")
    user_agent: str = plain("The browser that sent it.")
    source: str = plain("What prompted it, such as a newsletter.")
    campaign: str = plain("The campaign that prompted it.")
    url_domain: str = plain("The registrable domain of `url`, such as `example.co.uk`.")
    has_email: bool = plain("Whether the user left an email address.")
    email: str | None = plain(f"The user's email address. {_PERSONAL}")
    url: str | None = plain(f"The page that it is about. {_PERSONAL}")
    channel: str | None = plain(f"The product's channel. {_PERSONAL}")
    country: str | None = plain(f"The device's country. {_PERSONAL}")
    manufacturer: str | None = plain(f"The device's maker. {_PERSONAL}")
    device: str | None = plain(f"The device's model. {_PERSONAL}")
    context: JSON | None = plain(f"What else the client sent, as an object of texts. {_PERSONAL}")
    product: links.Product = link(products.by_id, "product_id", description="The product.")
    version: links.Version | None = link(
        products.version_by_name,
        "product_id",
        "version_name",
        description="The version, if it is registered.",
    )


@strawberry.input(
    description=f"Which feedback. {ALL_MUST_HOLD} Lists match whole values, in any letter case."
)
class FeedbackFilter:
    ids: list[strawberry.ID] | None = optional("Numbers.")
    search: str | None = optional(
        'Words in the description, stemmed as English. Words are alternatives; `a + b` needs both; `"a b"` '
        "is a "
        "phrase; `book*` is a prefix; `-word` leaves out what has the word."
    )
    happy: bool | None = optional("Is happy, or is sad.")
    products: list[str] | None = optional("Products' names.")
    versions: list[str] | None = optional("Versions' names.")
    platforms: list[str] | None = optional("Operating systems.")
    locales: list[str] | None = optional("Locales.")
    categories: list[str] | None = optional("Categories.")
    sources: list[str] | None = optional("Sources.")
    campaigns: list[str] | None = optional("Campaigns; the empty text finds unprompted feedback.")
    url_domains: list[str] | None = optional("Domains of the page.")
    has_email: bool | None = optional("Has, or lacks, an email address.")
    since: date | None = optional("Sent on or after this day.")
    until: date | None = optional("Sent on or before this day.")


@strawberry.enum(description="What feedback can be counted by.")
class FeedbackGrouping(Enum):
    DAY = strawberry.enum_value("day", description="The UTC day on which it was sent.")
    PRODUCT = strawberry.enum_value("product_name", description="The product.")
    VERSION = strawberry.enum_value("version_name", description="The version.")
    PLATFORM = strawberry.enum_value("platform", description="The operating system.")
    LOCALE = strawberry.enum_value("locale", description="The locale.")


@strawberry.type(description="How much feedback one group has. What it was not grouped by is null.")
class FeedbackCount:
    day: date | None = plain("The group's day.")
    product_name: str | None = plain("Its product.")
    version_name: str | None = plain("Its version.")
    platform: str | None = plain("Its operating system.")
    locale: str | None = plain("Its locale.")
    total_count: int = plain("All its feedback.")
    happy_count: int = plain("The happy part.")
    sad_count: int = plain("The sad part.")


def _text(name: str, meaning: str) -> str | None:
    field: str | None = optional(f"{meaning} At most {submitting.LONGEST[name]} characters.")
    return field


@strawberry.input(description="Feedback to send. Texts are trimmed.")
class FeedbackInput:
    happy: bool = plain("Whether the user is happy, or sad.")
    description: str = plain("What the user wrote. It is public, and its first 10,000 characters are kept.")
    product: str = plain("The exact name of a known product.")
    version: str | None = _text("version", "The product's version.")
    channel: str | None = _text("channel", "The product's channel.")
    platform: str | None = _text("platform", "The operating system.")
    locale: str | None = _text("locale", "The locale.")
    country: str | None = _text("country", "The device's country.")
    manufacturer: str | None = _text("manufacturer", "The device's maker.")
    device: str | None = _text("device", "The device's model.")
    category: str | None = _text("category", "What it is about.")
    url: str | None = _text("url", "The page that it is about; only its domain is public.")
    email: str | None = _text("email", "Where to reach the user; never public.")
    user_agent: str | None = _text("user_agent", "The browser.")
    source: str | None = _text("source", "What prompted it.")
    campaign: str | None = _text("campaign", "The campaign that prompted it.")
    context: JSON | None = optional(
        "An object of anything else. Its first 20 keys in sorted order are kept, each cut to 20 characters "
        "and "
        "its value to 100."
    )


@strawberry.type(description="What came of `feedbackSubmit`.")
class FeedbackSubmitPayload(Payload):
    feedback: Feedback | None = plain(
        "The feedback as stored, with the personal data just sent.", default=None
    )


@strawberry.type
class FeedbackQueries:
    feedback: Connection[Feedback] = paged(
        reading.find, filter=FeedbackFilter, description="Feedback, newest first."
    )

    @computed("Feedback counted in groups, in rising order of `groupBy`. Empty groups are left out.")
    async def feedback_counts(
        self,
        info: Info,
        group_by: Annotated[
            list[FeedbackGrouping], about("What to group by. With nothing, all is one group.")
        ],
        filter: Annotated[FeedbackFilter | None, about("Count only what matches.")] = None,
    ) -> list[FeedbackCount]:
        return await reading.counts(info.context, as_filter(filter), [str(each.value) for each in group_by])


@strawberry.type
class FeedbackMutations:
    @computed(
        "Send feedback; no sign-in is needed. One address may send 50 an hour, and the same text once "
        "in 10 minutes."
    )
    async def feedback_submit(
        self,
        info: Info,
        input: Annotated[FeedbackInput, about("The feedback.")],
        dry_run: Annotated[bool, about("Only check it, and store nothing.")] = False,
    ) -> FeedbackSubmitPayload:
        try:
            return FeedbackSubmitPayload(
                feedback=await submitting.submit(info.context, vars(input), dry_run=dry_run)
            )
        except Refused as refusal:
            return FeedbackSubmitPayload(errors=UserError.list_from(refusal))
