"""Groups of accounts."""

from typing import Annotated

import strawberry

from resolvers.accounts import groups
from resolvers.accounts import reading as accounts
from schema import links
from schema.conditions import ALL_MUST_HOLD
from schema.connections import Connection, paged
from schema.edits import Ids, Names, Outcome, Update, as_given, attempted, created, results
from schema.fields import Info, about, computed, link, optional, plain

_PATTERN = "A regular expression; accounts whose logins fit it are members. Empty for none."
_ACTIVE = "Whether further bugs can be restricted to it."


@strawberry.type(description="Accounts that a bug can be restricted to. Admins are in every group.")
class Group:
    id: strawberry.ID = plain("The group's number.")
    name: str = plain("Its name, unique in any letter case.")
    description: str = plain("Who belongs in it.")
    is_active: bool = plain(_ACTIVE)
    is_built_in: bool = plain("True of `admin` and `editbugs`, which take no bugs and cannot be changed.")
    login_pattern: str = plain(_PATTERN)
    members: Connection[links.User] = paged(
        accounts.members_of, "id", description="Its members. Empty except to admins."
    )


@strawberry.input(description=f"Which groups. {ALL_MUST_HOLD}")
class GroupFilter:
    ids: list[strawberry.ID] | None = optional("Groups' numbers.")
    names: list[str] | None = optional("Names, in any letter case.")


@strawberry.input(description="A new group.")
class GroupCreateInput:
    name: str = plain("Its name.")
    description: str = plain("Who belongs in it.")
    is_active: bool = plain(_ACTIVE, default=True)
    login_pattern: str | None = optional(_PATTERN)


@strawberry.input(description="Changes to a group. What is left out or null stays as it is.")
class GroupUpdateInput:
    name: str | None = optional("Its name.")
    description: str | None = optional("Who belongs in it.")
    is_active: bool | None = optional(_ACTIVE)
    login_pattern: str | None = optional(_PATTERN)


@strawberry.type(description="What came of creating a group.")
class GroupPayload(Outcome):
    group: Group | None = created(accounts.group_by_id, "The new group.")


@strawberry.type(description="What an update did to one group.")
class GroupUpdate(Update):
    group: Group = link(accounts.group_by_id, "id", description="The group.")


@strawberry.type(description="What came of updating groups.")
class GroupUpdatePayload(Outcome):
    updates: list[GroupUpdate] = results("One for each group.")


@strawberry.type
class GroupQueries:
    groups: Connection[Group] = paged(
        accounts.find_groups,
        filter=GroupFilter,
        description="The groups that you are in, by name. Needs signing in.",
    )


@strawberry.type
class GroupMutations:
    @computed("Create a group. For admins.")
    async def group_create(
        self, info: Info, input: Annotated[GroupCreateInput, about("The group.")]
    ) -> GroupPayload:
        return await attempted(GroupPayload, groups.create(info.context, as_given(input)))

    @computed("Change groups. For admins; `userUpdate` changes who is in them.")
    async def group_update(
        self,
        info: Info,
        input: Annotated[GroupUpdateInput, about("The changes.")],
        ids: Ids = None,
        names: Names = None,
    ) -> GroupUpdatePayload:
        return await attempted(
            GroupUpdatePayload, groups.update(info.context, ids or (), names or (), as_given(input))
        )
