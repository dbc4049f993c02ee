"""Crashes and signatures."""

from datetime import date, datetime
from typing import Annotated, Any

import strawberry

from resolvers import products
from resolvers.bugs import reading as bugs
from resolvers.crashes import counting, reading
from schema import links
from schema.connections import Connection, paged
from schema.crashes.filters import CrashFilter, OsFamily
from schema.crashes.groups import CrashCorrelation
from schema.fields import Info, about, as_filter, computed, link, lookup, plain
from schema.scalars import BigInt

__all__ = ["Crash", "CrashFilter", "CrashQueries", "Signature"]

_PERSONAL = "Null without the `personal_data` permission."
_REPORTED = ("product_id", "version_name", "base_version", "release_channel", "build_id")


@strawberry.type(description="An add-on that was installed when a program crashed.")
class Addon:
    id: str = plain("The add-on's id.")
    version: str | None = plain("Its version.")


@strawberry.type(description="One report of a program that crashed or hung.")
class Crash:
    id: strawberry.ID = plain("The report's number.")
    uuid: str = plain("The id that its sender was given.")
    date_processed: datetime = plain("When it arrived. Lists and counts go by this.")
    client_crash_date: datetime | None = plain("When it happened, by the sender's clock.")
    signature: str | None = plain("Where it failed. `signatureDetails` leads on to bugs and like crashes.")
    product_name: str = plain("The product's name.")
    version_name: str = plain("The version as reported. A beta may report the coming release's number.")
    release_channel: str = plain("The channel that the program updates from.")
    build_id: str | None = plain("The build's id.")
    os_name: str | None = plain("The operating system, such as `Windows NT`.")
    os_family: OsFamily | None = plain("Its family; null for any other system.")
    os_version: str | None = plain("The operating system's version.")
    cpu_name: str | None = plain("The processor's architecture.")
    cpu_info: str | None = plain("The processor's make and model.")
    reason: str | None = plain("The exception or signal.")
    address: str | None = plain("The memory address at fault.")
    uptime: BigInt | None = plain("Seconds from the program's start to the crash.")
    install_age: BigInt | None = plain("Seconds from the program's installation to the crash.")
    last_crash: BigInt | None = plain("Seconds since the installation's previous crash.")
    process_type: str | None = plain("`plugin`, `content` or the like; null for the main process.")
    is_hang: bool = plain("Whether it hung, and did not crash.")
    hang_id: str | None = plain("Shared by the reports of both processes in one hang.")
    plugin_name: str | None = plain("The plugin that failed.")
    plugin_filename: str | None = plain("That plugin's file.")
    plugin_version: str | None = plain("That plugin's version.")
    flash_version: str | None = plain("The version of Flash that was loaded.")
    addons_checked: bool | None = plain("Whether add-ons were checked for compatibility.")
    stack: str | None = plain("The stack, as text.")
    app_notes: str | None = plain("What the program added to the report.")
    processor_notes: str | None = plain("What was noticed in processing the report.")
    topmost_filenames: str | None = plain("The source files at the top of the stack.")
    duplicate_of: str | None = plain("The uuid of a report that this one repeats.")
    product_guid: str | None = plain("The id that the product gives itself.")
    processing_started: datetime | None = plain("When its processing began.")
    processing_completed: datetime | None = plain("When it ended.")
    has_comments: bool = plain("Whether the sender wrote something.")
    email: str | None = plain(f"The sender's email address. {_PERSONAL}")
    url: str | None = plain(f"The page that was open. {_PERSONAL}")
    user_comments: str | None = plain(f"What the sender wrote. {_PERSONAL}")
    product: links.Product = link(products.by_id, "product_id", description="The product.")
    version: links.Version | None = link(
        reading.version_of, *_REPORTED, description="The registered version that the crash belongs to."
    )
    signature_details: links.Signature | None = link(
        reading.signature_by_id, "signature_id", description="The signature, with its bugs and other crashes."
    )

    hang_partners: Connection[links.Crash] = paged(
        reading.hang_partners,
        "hang_id",
        "uuid",
        filter=CrashFilter,
        description="The other reports of its hang, newest first.",
    )

    @computed("The add-ons that were installed, in the order reported.", reads=("addons",))
    @staticmethod
    def addons(root: Any) -> list[Addon]:
        return [Addon(id=id_, version=version) for id_, version in root.addons or ()]


@strawberry.type(description="A signature's crashes on one day.")
class DailyCount:
    day: date = plain("The UTC day.")
    crashes: int = plain("How many arrived.", name="count")


@strawberry.type(description="Crashes that failed in the same place.")
class Signature:
    text: str = plain("The telling frames of the stack, such as `OOM | small`.")
    bug_ids: list[strawberry.ID] = link(
        bugs.ids_of_signature,
        "id",
        description="The numbers of `bugs`, and of linked bugs that the tracker lacks.",
    )
    bugs: list[links.Bug] = link(bugs.of_signature, "id", description="Its bugs that you may see, by number.")
    crashes: Connection[Crash] = paged(
        reading.of_signature, "id", filter=CrashFilter, description="Its crashes, newest first."
    )
    first_seen: datetime | None = link(
        reading.first_seen,
        "id",
        description="When its earliest crash arrived, in any product; null if it has none.",
    )

    @computed("The versions of a product that have had it, lowest first.")
    @staticmethod
    async def version_names(
        root: Any, info: Info, product: Annotated[str, about("The product.")]
    ) -> list[str]:
        return await reading.version_names_with(info.context, root.id, product)

    @computed("Its crashes by day, earliest first. Days without any are left out.")
    @staticmethod
    async def trend(
        root: Any,
        info: Info,
        product: Annotated[str | None, about("Only in this product.")] = None,
        version: Annotated[str | None, about("Only in this version.")] = None,
        since: Annotated[date | None, about("The first day.")] = None,
        until: Annotated[date | None, about("The last day.")] = None,
    ) -> list[DailyCount]:
        return await reading.trend(info.context, root.id, product, version, since, until)

    @computed(
        "Systems, processors and add-ons that its crashes have more often than all compared crashes do: by at least "
        "10 percentage points and three standard errors. The most striking come first."
    )
    @staticmethod
    async def correlations(
        root: Any,
        info: Info,
        filter: Annotated[CrashFilter, about("The crashes to compare within, such as one version's.")],
    ) -> list[CrashCorrelation]:
        found: list[Any] = await counting.correlations(info.context, root.text, as_filter(filter))
        return found


@strawberry.type(description="A bug's number, and a signature that the bug is about.")
class SignatureLink:
    bug_id: strawberry.ID = plain("The number. The tracker need not have the bug.")
    signature: str = plain("The signature's text.")


@strawberry.type
class CrashQueries:
    crash: Crash | None = lookup(reading.by_uuid, "uuid", str, "The report's uuid.", description="One crash.")
    signature: Signature | None = lookup(
        reading.signature_by_text,
        "text",
        str,
        "Its exact text.",
        description="A signature that a crash or bug has.",
    )
    crashes: Connection[Crash] = paged(reading.find, filter=CrashFilter, description="Crashes, newest first.")

    @computed("Those of some signatures that a crash or bug has.")
    async def signatures(
        self, info: Info, texts: Annotated[list[str], about("Their exact texts.")]
    ) -> list[Signature]:
        return await reading.signatures_by_texts(info.context, texts)

    @computed("The signatures that some bugs are about, leaving out bugs that are hidden from you.")
    async def signature_links(
        self, info: Info, bug_ids: Annotated[list[strawberry.ID], about("Their numbers.")]
    ) -> list[SignatureLink]:
        return await reading.signature_links(info.context, bug_ids)
