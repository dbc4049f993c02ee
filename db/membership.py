"""Who is in a group: those put there, those whose login fits its pattern, and admins."""

from sqlalchemy import ColumnElement, FromClause, and_, exists, false, func, literal, or_, select, true

from db.conditions import Expression
from db.tables.accounts import accounts, group_members, groups, permissions
from db.viewer import Viewer


def _holds(group: FromClause, account_id: Expression, login: Expression) -> ColumnElement[bool]:
    member = group_members.alias()
    is_listed = exists().where(member.c.group_id == group.c.id, member.c.account_id == account_id)
    fits = and_(group.c.login_pattern != "", login.bool_op("~*")(group.c.login_pattern))
    return or_(is_listed.correlate_except(member), fits)


_admins = select(func.lower(permissions.c.username)).where(
    permissions.c.permission == "admin", permissions.c.options["products"][0].astext.is_(None)
)
# Joins `groups` to `accounts`.
HOLDS = _holds(groups, accounts.c.id, accounts.c.login) | func.lower(accounts.c.login).in_(_admins)


def is_joined_by(viewer: Viewer, group_id: Expression) -> ColumnElement[bool]:
    if viewer.is_admin or viewer.account_id is None:
        return true() if viewer.is_admin else false()
    group = groups.alias()
    own = select(group.c.id).where(
        _holds(group, literal(viewer.account_id, accounts.c.id.type), literal(viewer.login))
    )
    return group_id.in_(own.correlate(None))
