"""Which crashes."""

from datetime import date
from enum import Enum

import strawberry

from schema.conditions import ALL_MUST_HOLD, IntRange, TextMatch, TimeRange
from schema.fields import optional
from schema.scalars import BigInt

_PERSONAL = "Needs the `personal_data` permission."


@strawberry.enum(description="A family of operating systems, by how a system's name begins.")
class OsFamily(Enum):
    WINDOWS = strawberry.enum_value("windows", description="Windows.")
    MAC = strawberry.enum_value("mac", description="macOS.")
    LINUX = strawberry.enum_value("linux", description="Linux.")
    SOLARIS = strawberry.enum_value("solaris", description="Solaris.")


@strawberry.input(description="Bounds on a UTC day.")
class DateRange:
    gt: date | None = optional("After this.")
    gte: date | None = optional("On or after this.")
    lt: date | None = optional("Before this.")
    lte: date | None = optional("On or before this.")


@strawberry.input(description="Bounds on a large whole number.")
class BigIntRange:
    gt: BigInt | None = optional("Above this.")
    gte: BigInt | None = optional("At least this.")
    lt: BigInt | None = optional("Below this.")
    lte: BigInt | None = optional("At most this.")


@strawberry.input(
    description=f"Which crashes. {ALL_MUST_HOLD} Counting is fastest with only the fields up to `isHang`, which the "
    "daily counts hold."
)
class CrashFilter:
    any: "list[CrashFilter] | None" = optional("Matches one of these.")
    all: "list[CrashFilter] | None" = optional("Matches each of these.")
    not_: "CrashFilter | None" = optional("Does not match this.", name="not")
    products: list[str] | None = optional("Products' names, in any letter case.")
    versions: list[str] | None = optional("Belongs to a version of one of these names, such as `43.0b2`.")
    branches: list[str] | None = optional("Belongs to a version of one of these branches.")
    signature: TextMatch | None = optional("The signature.")
    day: DateRange | None = optional("The day on which it arrived.")
    release_channel: TextMatch | None = optional("The channel.")
    build_id: TextMatch | None = optional("The build's id.")
    build_number: BigIntRange | None = optional("The build's id, as a number.")
    build_day: DateRange | None = optional("The day that the build's id begins with.")
    os_families: list[OsFamily] | None = optional("Families of operating systems.")
    process_type: TextMatch | None = optional("The kind of process; null is the main one.")
    is_hang: bool | None = optional("Is, or is not, a hang.")
    uuids: list[str] | None = optional("Reports' uuids.")
    date_processed: TimeRange | None = optional("When it arrived.")
    os_name: TextMatch | None = optional("The operating system.")
    os_version: TextMatch | None = optional("The operating system's version.")
    cpu_name: TextMatch | None = optional("The processor's architecture.")
    cpu_info: TextMatch | None = optional("The processor's make and model.")
    reason: TextMatch | None = optional("The exception or signal.")
    address: TextMatch | None = optional("The memory address at fault.")
    uptime: IntRange | None = optional("Seconds from the program's start.")
    install_age: IntRange | None = optional("Seconds from the program's installation.")
    addon: str | None = optional("Had the add-on of this id.")
    plugin_name: TextMatch | None = optional("The plugin that failed.")
    plugin_filename: TextMatch | None = optional("That plugin's file.")
    plugin_version: TextMatch | None = optional("That plugin's version.")
    flash_version: TextMatch | None = optional("The version of Flash.")
    stack: TextMatch | None = optional("The stack, as text.")
    app_notes: TextMatch | None = optional("What the program added.")
    hang_id: TextMatch | None = optional("The hang's id.")
    hang_partner: "CrashFilter | None" = optional("Another report of the same hang matches this.")
    has_comments: bool | None = optional("Its sender wrote something, or did not.")
    email: TextMatch | None = optional(f"The sender's email address. {_PERSONAL}")
    url: TextMatch | None = optional(f"The page that was open. {_PERSONAL}")
    user_comments: TextMatch | None = optional(f"What the sender wrote. {_PERSONAL}")
