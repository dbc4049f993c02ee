"""Creating and changing accounts, and login tokens."""

from typing import Annotated

import strawberry

from resolvers.accounts import credentials, users
from resolvers.accounts import reading as accounts
from schema.accounts.types import User
from schema.edits import Ids, ListEdit, Names, Outcome, Update, as_given, attempted, created, results
from schema.fields import Info, about, computed, link, optional, plain


@strawberry.input(description="A new account.")
class UserCreateInput:
    login: str = plain("The name to sign in with.")
    real_name: str | None = optional("The name to show.")
    password: str | None = optional("Without one, the account cannot sign in by password.")


@strawberry.input(description="Changes to an account. What is left out or null stays as it is.")
class UserUpdateInput:
    login: str | None = optional("A new login. Neither it nor the old one may hold permissions.")
    real_name: str | None = optional("The name to show.")
    password: str | None = optional("A new password, which ends the account's login tokens.")
    email_enabled: bool | None = optional("Whether the user wants mail about bugs.")
    disabled_reason: str | None = optional("Any text disables the account, and an empty one enables it.")
    groups: ListEdit | None = optional("The names or numbers of the groups that it is put in.")


@strawberry.type(description="What came of creating an account.")
class UserPayload(Outcome):
    user: User | None = created(accounts.by_id, "The new account.")


@strawberry.type(description="What an update did to one account. A password is never shown.")
class UserUpdate(Update):
    user: User = link(accounts.by_id, "id", description="The account.")


@strawberry.type(description="What came of updating accounts.")
class UserUpdatePayload(Outcome):
    updates: list[UserUpdate] = results("One for each account.")


@strawberry.type(description="What came of issuing or ending a login token.")
class LoginTokenPayload(Outcome):
    @computed("The new token, shown only now. Null if refused or ended.")
    def token(self) -> str | None:
        token: str | None = self.result
        return token


@strawberry.type
class UserMutations:
    @computed("Create an account. For admins.")
    async def user_create(
        self, info: Info, input: Annotated[UserCreateInput, about("The account.")]
    ) -> UserPayload:
        return await attempted(UserPayload, users.create(info.context, as_given(input)))

    @computed("Change accounts. For admins.")
    async def user_update(
        self,
        info: Info,
        input: Annotated[UserUpdateInput, about("The changes.")],
        ids: Ids = None,
        logins: Names = None,
    ) -> UserUpdatePayload:
        return await attempted(
            UserUpdatePayload, users.update(info.context, ids or (), logins or (), as_given(input))
        )

    @computed("Trade the password that you signed in with for a token that serves as a key for 30 days.")
    async def login_token_create(
        self,
        info: Info,
        for_this_address: Annotated[bool, about("Make it work only from your IP address.")] = False,
    ) -> LoginTokenPayload:
        return await attempted(
            LoginTokenPayload, credentials.issue_token(info.context, for_this_address=for_this_address)
        )

    @computed("End a login token. One that is unknown is no error.")
    async def login_token_revoke(
        self, info: Info, token: Annotated[str, about("The token.")]
    ) -> LoginTokenPayload:
        return await attempted(LoginTokenPayload, credentials.revoke_token(info.context, token))
