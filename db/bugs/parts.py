"""Reading a bug's comments, attachments and flags."""

from sqlalchemy import Table, func, select

from db.bugs.setup import flag_types
from db.bugs.visibility import is_hidden, is_private_attachment, is_readable
from db.conditions import in_range
from db.listing import Listing, Query, Relation
from db.tables.bugs import bug_attachments, bug_comments, bug_flags
from db.viewer import Viewer


def _shown(viewer: Viewer, table: Table, query: Query) -> Query:
    return query.where(is_readable(viewer, table), ~is_hidden(viewer, table.c.bug_id))


def _presence(table: Table) -> Relation:
    def query(viewer: Viewer) -> Query:
        return select(is_hidden(viewer, table.c.bug_id).label("is_restricted")).select_from(table)

    return Listing(query, order=(table.c.id,)).by(table.c.id)


_COMMENTS = Listing(
    lambda viewer: _shown(viewer, bug_comments, select(bug_comments)),
    order=(bug_comments.c.number, bug_comments.c.id),
    filters={"created": in_range(bug_comments.c.created)},
)
COMMENT_BY_ID = _COMMENTS.by(bug_comments.c.id)
COMMENTS_BY_BUG = _COMMENTS.by(bug_comments.c.bug_id)
COMMENT_PRESENCE = _presence(bug_comments)

_without_data = select(
    *(column for column in bug_attachments.c if column.name != "data"),
    func.octet_length(bug_attachments.c.data).label("size"),
)
_ATTACHMENTS = Listing(
    lambda viewer: _shown(viewer, bug_attachments, _without_data), order=(bug_attachments.c.id,)
)
ATTACHMENT_BY_ID = _ATTACHMENTS.by(bug_attachments.c.id)
ATTACHMENTS_BY_BUG = _ATTACHMENTS.by(bug_attachments.c.bug_id)
ATTACHMENT_PRESENCE = _presence(bug_attachments)
ATTACHMENT_DATA = Listing(
    lambda viewer: _shown(viewer, bug_attachments, select(bug_attachments.c.data)),
    order=(bug_attachments.c.id,),
).by(bug_attachments.c.id)


def _flags(viewer: Viewer) -> Query:
    type_id = select(func.min(flag_types.c.id)).where(
        func.lower(flag_types.c.name) == func.lower(bug_flags.c.name)
    )
    return select(bug_flags, type_id.scalar_subquery().label("type_id")).where(
        ~is_hidden(viewer, bug_flags.c.bug_id), ~is_private_attachment(viewer, bug_flags.c.attachment_id)
    )


FLAGS_BY_ATTACHMENT = Listing(_flags, order=(bug_flags.c.id,)).by(bug_flags.c.attachment_id)
FLAGS_BY_BUG = Listing(
    lambda viewer: _flags(viewer).where(bug_flags.c.attachment_id.is_(None)), order=(bug_flags.c.id,)
).by(bug_flags.c.bug_id)
