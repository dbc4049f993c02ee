"""Bugzilla's fields. Each has an internal name, and many another in a bug."""

from typing import NamedTuple


class Field(NamedTuple):
    name: str
    title: str
    graphql: str  # a `BugField`; empty for a field that is the same in every bug
    public_name: str | None = None


# A field's id is its place here, so new ones go last.
FIELDS = (
    Field("bug_id", "Bug #", "ID", "id"),
    Field("short_desc", "Summary", "SUMMARY", "summary"),
    Field("classification", "Classification", ""),
    Field("product", "Product", "PRODUCT"),
    Field("version", "Version", "VERSION"),
    Field("rep_platform", "Platform", "PLATFORM", "platform"),
    Field("bug_file_loc", "URL", "URL", "url"),
    Field("op_sys", "OS/Version", "OP_SYS"),
    Field("bug_status", "Status", "STATUS", "status"),
    Field("status_whiteboard", "Status Whiteboard", "WHITEBOARD", "whiteboard"),
    Field("keywords", "Keywords", "KEYWORDS"),
    Field("resolution", "Resolution", "RESOLUTION"),
    Field("bug_severity", "Severity", "SEVERITY", "severity"),
    Field("priority", "Priority", "PRIORITY"),
    Field("component", "Component", "COMPONENT"),
    Field("assigned_to", "AssignedTo", "ASSIGNEE"),
    Field("reporter", "ReportedBy", "CREATOR", "creator"),
    Field("qa_contact", "QAContact", "QA_CONTACT"),
    Field("cc", "CC", "CC"),
    Field("dependson", "Depends on", "DEPENDS_ON", "depends_on"),
    Field("blocked", "Blocks", "BLOCKS", "blocks"),
    Field("target_milestone", "Target Milestone", "TARGET_MILESTONE"),
    Field("creation_ts", "Creation date", "CREATED", "creation_time"),
    Field("delta_ts", "Last changed date", "CHANGED", "last_change_time"),
    Field("longdesc", "Comment", "COMMENT"),
    Field("alias", "Alias", "ALIASES"),
    Field("everconfirmed", "Ever Confirmed", "IS_CONFIRMED", "is_confirmed"),
    Field("reporter_accessible", "Reporter Accessible", "IS_CREATOR_ACCESSIBLE", "is_creator_accessible"),
    Field("cclist_accessible", "CC Accessible", "IS_CC_ACCESSIBLE", "is_cc_accessible"),
    Field("bug_group", "Group", "GROUPS", "groups"),
    Field("see_also", "See Also", "SEE_ALSO"),
    Field("dupe_of", "Duplicate of", "DUPLICATE_OF"),
    Field("commenter", "Commenter", "COMMENTER"),
    Field("content", "Content", "CONTENT"),
    Field("days_elapsed", "Days since bug changed", "DAYS_UNCHANGED"),
    Field("flagtypes.name", "Flags", "FLAGS"),
    Field("requestees.login_name", "Flag Requestee", "FLAG_REQUESTEE"),
    Field("setters.login_name", "Flag Setter", "FLAG_SETTER"),
    Field("attachments.description", "Attachment description", "ATTACHMENT_SUMMARY"),
    Field("attachments.filename", "Attachment filename", "ATTACHMENT_FILE_NAME"),
    Field("attachments.mimetype", "Attachment mime type", "ATTACHMENT_CONTENT_TYPE"),
    Field("attachments.ispatch", "Attachment is patch", "ATTACHMENT_IS_PATCH"),
    Field("attachments.isobsolete", "Attachment is obsolete", "ATTACHMENT_IS_OBSOLETE"),
    Field("cf_crash_signature", "Crash Signature", "CRASH_SIGNATURE"),
)
PUBLIC_NAMES = {field.name: field.public_name for field in FIELDS if field.public_name}
BY_EITHER_NAME = {name: field for field in FIELDS for name in (field.name, field.public_name) if name}
CLASSIFICATION = "Unclassified"
