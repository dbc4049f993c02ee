"""Choosing and ordering bugs."""

from enum import Enum
from typing import Any

import strawberry

from schema.conditions import ALL_MUST_HOLD, TextMatch, TimeRange
from schema.fields import optional, plain


def _is(value: str, description: str) -> Any:
    return strawberry.enum_value(value, description=description)


@strawberry.enum(
    description="What a bug can be searched by. Only a field with one value a bug can order bugs."
)
class BugField(Enum):
    ID = _is("id", "Its number.")
    ALIASES = _is("aliases", "Any of its aliases.")
    SUMMARY = _is("summary", "Its summary.")
    PRODUCT = _is("product", "Its product's name.")
    COMPONENT = _is("component", "Its component's name.")
    VERSION = _is("version", "Its version's name.")
    TARGET_MILESTONE = _is("target_milestone", "Its milestone.")
    STATUS = _is("status", "Its status.")
    RESOLUTION = _is("resolution", "Its resolution; empty while it is open.")
    PRIORITY = _is("priority", "Its priority.")
    SEVERITY = _is("severity", "Its severity.")
    PLATFORM = _is("platform", "Its hardware.")
    OP_SYS = _is("op_sys", "Its operating system.")
    URL = _is("url", "Its URL.")
    WHITEBOARD = _is("whiteboard", "Its whiteboard.")
    CRASH_SIGNATURE = _is("crash_signature", "The whole text that names its signatures.")
    KEYWORDS = _is("keywords", "Any of its keywords.")
    SEE_ALSO = _is("see_also", "Any of its related URLs.")
    GROUPS = _is("groups", "Any group that it is restricted to.")
    CREATOR = _is("creator", "The login of who filed it.")
    ASSIGNEE = _is("assignee", "Its assignee's login.")
    QA_CONTACT = _is("qa_contact", "Its QA contact's login.")
    CC = _is("cc", "The login of anyone who follows it.")
    CREATED = _is("created", "When it was filed.")
    CHANGED = _is("changed", "When it last changed.")
    DAYS_UNCHANGED = _is("days_unchanged", "The UTC days since it last changed.")
    IS_CONFIRMED = _is("is_confirmed", "1 if it is confirmed, or 0.")
    IS_CC_ACCESSIBLE = _is("is_cc_accessible", "1 if its followers see it despite its groups, or 0.")
    IS_CREATOR_ACCESSIBLE = _is("is_creator_accessible", "1 if its creator sees it despite its groups, or 0.")
    DUPLICATE_OF = _is("duplicate_of", "The number of the bug that it repeats.")
    DEPENDS_ON = _is("depends_on", "The number of any bug that it waits for.")
    BLOCKS = _is("blocks", "The number of any bug that waits for it.")
    COMMENT = _is("comment", "The text of any comment.")
    COMMENTER = _is("commenter", "The login of anyone who has commented.")
    CONTENT = _is("content", "Its summary, or the text of any comment.")
    FLAGS = _is("flags", "Any flag on it or its attachments, with the status: `needinfo?`.")
    FLAG_SETTER = _is("flag_setter", "The login of anyone who has set one of those flags.")
    FLAG_REQUESTEE = _is("flag_requestee", "The login of anyone whom one of those flags asks.")
    ATTACHMENT_SUMMARY = _is("attachment_summary", "Any attachment's summary.")
    ATTACHMENT_FILE_NAME = _is("attachment_file_name", "Any attachment's file name.")
    ATTACHMENT_CONTENT_TYPE = _is("attachment_content_type", "Any attachment's content type.")
    ATTACHMENT_IS_PATCH = _is("attachment_is_patch", "1 for any attachment that is a patch, or 0.")
    ATTACHMENT_IS_OBSOLETE = _is("attachment_is_obsolete", "1 for any attachment that is obsolete, or 0.")


@strawberry.enum(description="How a field's value is tested against a given one.")
class BugOperator(Enum):
    EQUALS = _is("equals", "Is it. Names and logins match in any letter case, and free text in the same.")
    CONTAINS = _is("contains", "Has it anywhere, in any letter case. No character is special.")
    CONTAINS_EXACTLY = _is("contains_exactly", "Has it anywhere, in the same letter case.")
    HAS_WORD = _is("has_word", "Has it as a whole word, in any letter case.")
    REGEXP = _is("regexp", "Fits it as a Postgres regular expression, in any letter case.")
    LT = _is("lt", "Is below or before it.")
    LTE = _is("lte", "Is at most it.")
    GT = _is("gt", "Is above or after it.")
    GTE = _is("gte", "Is at least it.")
    IS_EMPTY = _is("is_empty", "The field has no value at all. Takes no values.")


@strawberry.input(
    description="Holds if one of the field's values passes the test with one of the given values."
)
class BugMatch:
    field: BugField = plain("The field to test.")
    operator: BugOperator = plain("The test.")
    values: list[str] = plain(
        "Texts, whole numbers or ISO 8601 times, as the field has.", default_factory=list
    )


@strawberry.input(description="Holds if one change in the bug's history meets every field given.")
class BugHistoryMatch:
    fields: list[BugField] | None = optional(
        "It changed one of these. `CREATED` is filing, and `COMMENT` commenting."
    )
    when: TimeRange | None = optional("When it was made.")
    by: str | None = optional("The login of who made it.")
    removed: str | None = optional("The old value, or an item that left the list.")
    added: str | None = optional("The new value, or an item that joined the list.")


@strawberry.input(description=f"Which bugs. {ALL_MUST_HOLD}")
class BugFilter:
    ids: list[strawberry.ID] | None = optional("Bugs' numbers.")
    products: list[str] | None = optional("Products' names, in any letter case.")
    components: list[str] | None = optional("Components' names, in any letter case.")
    statuses: list[str] | None = optional("Statuses, in any letter case.")
    resolutions: list[str] | None = optional("Resolutions, in any letter case.")
    priorities: list[str] | None = optional("Priorities, in any letter case.")
    severities: list[str] | None = optional("Severities, in any letter case.")
    keywords: list[str] | None = optional("Has one of these keywords.")
    is_open: bool | None = optional("Is open, or is closed.")
    summary: TextMatch | None = optional("The summary.")
    created: TimeRange | None = optional("When it was filed.")
    changed: TimeRange | None = optional("When it last changed.")
    match: BugMatch | None = optional("A test on any one field.")
    history: BugHistoryMatch | None = optional("A change that it has been through.")
    and_: "list[BugFilter] | None" = optional("Meets all of these filters.", name="and")
    or_: "list[BugFilter] | None" = optional("Meets at least one of these filters.", name="or")
    not_: "BugFilter | None" = optional("Fails this filter.", name="not")


@strawberry.input(
    description="One key of an order. Statuses, priorities and the like go by their listed order."
)
class BugOrder:
    field: BugField = plain("The field to order by.")
    descending: bool = plain("Whether the highest comes first.", default=False)


@strawberry.input(description="Which comments or edits of a bug.")
class BugEventFilter:
    created: TimeRange | None = optional("When it was made.")
