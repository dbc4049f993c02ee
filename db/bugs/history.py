"""A bug's history, without what the viewer may not see of it."""

from sqlalchemy import BigInteger, ColumnElement, FromClause, Text, case, column, func, select
from sqlalchemy.dialects.postgresql import JSONB, aggregate_order_by

from db.bugs.visibility import is_hidden, is_private_attachment
from db.conditions import Expression, in_range
from db.listing import Listing, Query
from db.tables.bugs import bug_history
from db.viewer import Viewer

# History names fields as Bugzilla does, so that imported and new entries read alike.
_NAMES = {
    "aliases": "alias", "assignee": "assigned_to", "duplicate_of": "dupe_of", "flags": "flagtypes.name",
    "crash_signature": "cf_crash_signature", "attachment_summary": "attachments.description",
    "attachment_file_name": "attachments.filename", "attachment_content_type": "attachments.mimetype",
    "attachment_is_patch": "attachments.ispatch", "attachment_is_obsolete": "attachments.isobsolete",
    "attachment_is_private": "attachments.isprivate",
}  # fmt: skip
_NAMING_PEOPLE = (
    "cc",
    "assigned_to",
    "qa_contact",
    "flagtypes.name",
    "creator",
    "reporter",
    "bug_mentor",
    "mentors",
)


def name_of(field: str) -> str:
    return _NAMES.get(field, field)


class Changes:
    """The changes of one entry, as a table."""

    def __init__(self, viewer: Viewer, entry: FromClause) -> None:
        elements = func.jsonb_array_elements(entry.c.changes)
        self.table = elements.table_valued(column("change", JSONB), with_ordinality="place").render_derived()
        self._viewer = viewer
        self.field = self.table.c.change["field_name"].astext
        self.attachment_id = self.table.c.change["attachment_id"].astext.cast(BigInteger)
        self.is_shown: ColumnElement[bool] = ~is_private_attachment(viewer, self.attachment_id)

    def stored(self, side: str) -> Expression:
        return func.coalesce(self.table.c.change[side].astext, "", type_=Text())

    def shown(self, side: str) -> Expression:
        if self._viewer.is_signed_in:
            return self.stored(side)
        short = func.regexp_replace(self.stored(side), r"@[^,)\s]*", "", "g")
        return case((self.field.in_(_NAMING_PEOPLE), short), else_=self.stored(side))


def _entries(viewer: Viewer) -> Query:
    changes = Changes(viewer, bug_history)
    change = func.jsonb_build_array(
        changes.field, changes.shown("removed"), changes.shown("added"), changes.attachment_id
    )
    listed = func.jsonb_agg(aggregate_order_by(change, changes.table.c.place), type_=JSONB)
    shown = (
        select(listed)
        .select_from(changes.table)
        .where(changes.is_shown)
        .correlate(bug_history)
        .scalar_subquery()
    )
    return select(bug_history.c.author_id, bug_history.c.created, shown.label("changes")).where(
        shown.is_not(None), ~is_hidden(viewer, bug_history.c.bug_id)
    )


BY_BUG = Listing(
    _entries,
    order=(bug_history.c.created, bug_history.c.id),
    filters={"created": in_range(bug_history.c.created)},
).by(bug_history.c.bug_id)
