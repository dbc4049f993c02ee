"""Users, their keys, permissions and roles."""

from datetime import datetime

import strawberry

from resolvers.accounts import reading as accounts
from resolvers.bugs import reading as bugs
from schema import links
from schema.conditions import ALL_MUST_HOLD
from schema.connections import Connection, paged
from schema.fields import Info, computed, link, lookup, optional, plain
from schema.versioned import pending_change, revisions


@strawberry.type(description="An API key. The key itself is shown once, when it is issued.")
class ApiKey:
    prefix: str = plain("How the key begins, to tell it from the others.")
    label: str = plain("What the key is for.")
    created: datetime = plain("When it was issued.")


@strawberry.type(description="What a permission allows, or allowed, or is to allow.")
class PermissionValues:
    username: str = plain("The holder, who need not have an account yet.")
    name: str = plain("The permission, such as `admin`, `rule` or `personal_data`.")
    products: list[str] | None = plain("The products that it is limited to; null for all.")
    actions: list[str] | None = plain("The actions that it is limited to; null for all.")
    method: str | None = plain(
        "For a permission named after one of Balrog's URLs, the method that it is limited to."
    )


@strawberry.type(description="Something that a name may do.")
class Permission(PermissionValues):
    data_version: int = plain("1 when granted, and one more with each change.")
    pending_change: links.ScheduledChange | None = pending_change("permission", "username", "name")
    revisions: Connection[links.Revision] = revisions("permission", "username", "name")
    user: links.User | None = link(accounts.by_login, "username", description="The holder's account.")


@strawberry.type(description="A role that a name holds, and may sign off in.")
class Role:
    username: str = plain("The holder.")
    name: str = plain("The role, such as `qa`.")
    data_version: int = plain("The version to name when revoking it.")


@strawberry.input(description=f"Which roles. {ALL_MUST_HOLD}")
class RoleFilter:
    usernames: list[str] | None = optional("Holders, in any letter case.")
    names: list[str] | None = optional("Names of roles.")


@strawberry.type(description="An account: a person or a program.")
class User:
    id: strawberry.ID = plain("The account's number.")
    login: str = plain("The name to sign in with. The signed-out see it only up to its `@`.")
    real_name: str = plain("The name to show; may be empty.")
    is_disabled: bool | None = plain("Whether signing in is refused. Null to the signed-out.")
    disabled_reason: str | None = plain("Why signing in is refused. Null except to admins.")
    email_enabled: bool | None = plain(
        "Whether the user wants mail about bugs; none is sent. Null except to admins."
    )
    groups: list[links.Group] = link(
        accounts.groups_of,
        "id",
        description="The user's groups, by name. Empty except to that user and to admins.",
    )
    permissions: list[Permission] = link(
        accounts.permissions_of, "login", description="What the user may do, by name. Needs signing in."
    )
    roles: list[str] = link(
        accounts.roles_of, "login", description="The roles in which the user may sign off. Needs signing in."
    )
    api_keys: list[ApiKey] = link(
        accounts.keys_of, "id", description="The user's keys. Empty except to that user and to admins."
    )
    assigned_bugs: Connection[links.Bug] = paged(
        bugs.of_assignee, "id", filter=links.BugFilter, description="Bugs assigned to the user, by number."
    )


@strawberry.input(description=f"Which users. {ALL_MUST_HOLD}")
class UserFilter:
    ids: list[strawberry.ID] | None = optional("Accounts' numbers.")
    pattern: str | None = optional(
        "The whole login or real name, in any letter case; `*` stands for anything."
    )
    groups: list[str] | None = optional("Is in one of these groups, of those that you are in.")
    logins: list[str] | None = optional("Logins, in any letter case.")
    text: str | None = optional("A part of the login or real name, in any letter case.")
    role: str | None = optional("Has this role.")
    is_disabled: bool | None = optional("Is, or is not, disabled.")


@strawberry.input(description=f"Which permissions. {ALL_MUST_HOLD}")
class PermissionFilter:
    usernames: list[str] | None = optional("Holders, in any letter case.")
    names: list[str] | None = optional("Names of permissions.")


@strawberry.type
class AccountQueries:
    @computed("You; null when signed out.")
    async def viewer(self, info: Info) -> User | None:
        return await accounts.viewer(info.context)

    @computed("Whether you are an admin of everything.")
    def viewer_is_admin(self, info: Info) -> bool:
        return info.context.viewer.is_admin

    users_named: list[User | None] = lookup(
        accounts.named,
        "logins",
        list[str],
        "Whole logins, in any letter case.",
        description="The account of each login, or null. Open to the signed-out, as the people on bugs are.",
    )
    user: User | None = lookup(
        accounts.by_login, "login", str, "In any letter case.", description="One account. Needs signing in."
    )
    users: Connection[User] = paged(
        accounts.find, filter=UserFilter, description="Accounts, by login. Needs signing in."
    )
    permissions: Connection[Permission] = paged(
        accounts.find_permissions,
        filter=PermissionFilter,
        description="Permissions, by holder. Needs signing in.",
    )
    roles: Connection[Role] = paged(
        accounts.find_roles, filter=RoleFilter, description="Who holds which role, by role. Needs signing in."
    )
