"""Granting and revoking permissions and roles."""

from typing import Annotated, Any

import strawberry

from resolvers.accounts import permissions
from resolvers.accounts.permissions import PERMISSIONS, ROLES
from schema.accounts.types import Permission, Role
from schema.errors import Payload
from schema.fields import Info, about, changeable, computed, optional, plain
from schema.versioned import DataVersion, DryRun, edited, result

Username = Annotated[str, about("The holder, who need not have an account.")]
RoleName = Annotated[str, about("The role.")]


@strawberry.input(
    description="What a permission is narrowed to. A list that is absent or empty sets no limit."
)
class PermissionLimits:
    products: list[str] | None = optional("These products.")
    actions: list[str] | None = optional("These of `create`, `modify`, `delete`, `set`, `unset` and `enact`.")
    method: str | None = optional("For a permission named after one of Balrog's URLs, this HTTP method.")


@strawberry.input(description="A permission.")
class PermissionInput:
    username: str = plain("The holder, who need not have an account.")
    name: str = plain("The permission, such as `rule`.")
    limits: PermissionLimits | None = changeable("What it is narrowed to. They replace its earlier limits.")

    def state(self) -> dict[str, Any]:
        key = {"username": self.username, "permission": self.name}
        return (
            key if self.limits is strawberry.UNSET else key | {"options": self.limits and vars(self.limits)}
        )


@strawberry.type(description="What came of a change of a permission.")
class PermissionPayload(Payload):
    result: Permission | None = result("permission")


@strawberry.type(description="What came of granting or revoking a role.")
class RolePayload(Payload):
    result: strawberry.Private[permissions.Granted | None] = None

    @computed("The role as held; null if refused, revoked or a dry run.")
    def role(self) -> Role | None:
        return self.result.row if self.result else None

    @computed("Whether it was granted just now, and not held already.")
    def is_new(self) -> bool:
        return bool(self.result and self.result.is_new)


Given = Annotated[PermissionInput, about("The permission.")]


@strawberry.type
class PermissionMutations:
    @computed("Grant a permission.")
    async def permission_create(self, info: Info, input: Given, dry_run: DryRun = False) -> PermissionPayload:
        return await edited(
            PermissionPayload, info, dry_run, lambda editor: editor.create(PERMISSIONS, input.state())
        )

    @computed("Change a permission's limits.")
    async def permission_update(
        self, info: Info, input: Given, data_version: DataVersion, dry_run: DryRun = False
    ) -> PermissionPayload:
        state = input.state()
        return await edited(
            PermissionPayload,
            info,
            dry_run,
            lambda editor: editor.update(PERMISSIONS, state, state, data_version),
        )

    @computed("Revoke a permission. With a name's last one go its roles.")
    async def permission_delete(
        self,
        info: Info,
        username: Username,
        name: Annotated[str, about("The permission.")],
        data_version: DataVersion,
        dry_run: DryRun = False,
    ) -> PermissionPayload:
        key = {"username": username, "permission": name}
        return await edited(
            PermissionPayload, info, dry_run, lambda editor: editor.delete(PERMISSIONS, key, data_version)
        )

    @computed("Let a name that holds some permission sign off in a role.")
    async def role_grant(
        self, info: Info, username: Username, role: RoleName, dry_run: DryRun = False
    ) -> RolePayload:
        return await edited(
            RolePayload, info, dry_run, lambda editor: permissions.grant_role(editor, username, role)
        )

    @computed("Take a role away, unless too few would be left to give its required signoffs.")
    async def role_revoke(
        self,
        info: Info,
        username: Username,
        role: RoleName,
        data_version: Annotated[int | None, about("If given, the role's `dataVersion` must be this.")] = None,
        dry_run: DryRun = False,
    ) -> RolePayload:
        key = {"username": username, "role": role}
        return await edited(
            RolePayload, info, dry_run, lambda editor: editor.delete(ROLES, key, data_version)
        )
