"""Who may see a bug. Every statement that touches bugs starts from here."""

from sqlalchemy import ColumnElement, FromClause, and_, exists, false, or_, true

from db import membership
from db.conditions import Expression
from db.tables.bugs import bug_attachments, bug_cc, bug_groups, bugs
from db.viewer import Viewer


def is_visible(viewer: Viewer, bug: FromClause = bugs) -> ColumnElement[bool]:
    """A bug in groups is for the members of any of them, and for the people named on it."""
    if viewer.is_admin:
        return true()
    restriction = bug_groups.alias()
    is_public = ~exists().where(restriction.c.bug_id == bug.c.id).correlate_except(restriction)
    if viewer.account_id is None:
        return is_public
    me, cc = viewer.account_id, bug_cc.alias()
    in_a_group = exists().where(
        restriction.c.bug_id == bug.c.id, membership.is_joined_by(viewer, restriction.c.group_id)
    )
    on_cc = exists().where(cc.c.bug_id == bug.c.id, cc.c.account_id == me)
    return or_(
        is_public,
        in_a_group.correlate_except(restriction),
        bug.c.assignee_id.is_not_distinct_from(me),
        bug.c.qa_contact_id.is_not_distinct_from(me),
        and_(bug.c.is_creator_accessible, bug.c.creator_id.is_not_distinct_from(me)),
        and_(bug.c.is_cc_accessible, on_cc.correlate_except(cc)),
    )


def is_hidden(viewer: Viewer, bug_id: Expression) -> ColumnElement[bool]:
    """The number is that of a bug kept from the viewer. A bug that the tracker lacks is not hidden."""
    if viewer.is_admin:
        return false()
    bug = bugs.alias()
    return exists().where(bug.c.id == bug_id, ~is_visible(viewer, bug)).correlate_except(bug)


def is_readable(viewer: Viewer, part: FromClause) -> ColumnElement[bool]:
    """A private comment or attachment is for admins."""
    return true() if viewer.is_admin else ~part.c.is_private


def is_private_attachment(viewer: Viewer, attachment_id: Expression) -> ColumnElement[bool]:
    """The number is that of an attachment kept from the viewer, and with it go its flags and history."""
    if viewer.is_admin:
        return false()
    attachment = bug_attachments.alias()
    return (
        exists().where(attachment.c.id == attachment_id, attachment.c.is_private).correlate_except(attachment)
    )
