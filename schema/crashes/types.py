"""Crashes and signatures."""

from datetime import datetime
from typing import Any

import strawberry

from resolvers import crashes, products
from resolvers.bugs import reading as bugs
from schema import links
from schema.conditions import ALL_MUST_HOLD, IntRange, TextMatch, TimeRange
from schema.connections import Connection, paged
from schema.fields import computed, link, lookup, optional, plain
from schema.scalars import BigInt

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
    email: str | None = plain(f"The sender's email address. {_PERSONAL}")
    url: str | None = plain(f"The page that was open. {_PERSONAL}")
    user_comments: str | None = plain(f"What the sender wrote. {_PERSONAL}")
    product: links.Product = link(products.by_id, "product_id", description="The product.")
    version: links.Version | None = link(
        crashes.version_of, *_REPORTED, description="The registered version that the crash belongs to."
    )
    signature_details: links.Signature | None = link(
        crashes.signature_by_id, "signature_id", description="The signature, with its bugs and other crashes."
    )

    @computed("The add-ons that were installed, in the order reported.")
    @staticmethod
    def addons(root: Any) -> list[Addon]:
        return [Addon(id=id_, version=version) for id_, version in root.addons or ()]


@strawberry.input(description=f"Which crashes. {ALL_MUST_HOLD}")
class CrashFilter:
    uuids: list[str] | None = optional("Reports' uuids.")
    products: list[str] | None = optional("Products' names, in any letter case.")
    versions: list[str] | None = optional("Belongs to a version of one of these names, such as `43.0b2`.")
    signature: TextMatch | None = optional("The signature.")
    date_processed: TimeRange | None = optional("When it arrived.")
    release_channel: TextMatch | None = optional("The channel.")
    build_id: TextMatch | None = optional("The build's id.")
    os_name: TextMatch | None = optional("The operating system.")
    os_version: TextMatch | None = optional("The operating system's version.")
    cpu_name: TextMatch | None = optional("The processor's architecture.")
    reason: TextMatch | None = optional("The exception or signal.")
    process_type: TextMatch | None = optional("The kind of process; null is the main one.")
    uptime: IntRange | None = optional("Seconds from the program's start.")
    is_hang: bool | None = optional("Is, or is not, a hang.")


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
        crashes.of_signature, "id", filter=CrashFilter, description="Its crashes, newest first."
    )


@strawberry.type
class CrashQueries:
    crash: Crash | None = lookup(crashes.by_uuid, "uuid", str, "The report's uuid.", description="One crash.")
    signature: Signature | None = lookup(
        crashes.signature_by_text,
        "text",
        str,
        "Its exact text.",
        description="A signature that a crash or bug has.",
    )
    crashes: Connection[Crash] = paged(crashes.find, filter=CrashFilter, description="Crashes, newest first.")
