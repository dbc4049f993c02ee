"""`shipgraph user`."""

import sys
from collections.abc import Iterable, Mapping
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.table import Table
from rich.text import Text

from resolvers.accounts import managing, rights
from server.commands.running import fail, in_transaction

commands = typer.Typer(help="Manage accounts, keys, permissions and roles.", no_args_is_help=True)

Login = Annotated[str, typer.Argument(help="The account's login.")]
Permission = Annotated[str, typer.Argument(help=f"One of: {', '.join(rights.LIMITS)}.")]
Role = Annotated[str, typer.Argument(help="The role's name.")]
FromStdin = Annotated[bool, typer.Option("--password-stdin", help="Read the password from standard input.")]


@commands.command()
def add(
    login: Login,
    admin: Annotated[bool, typer.Option("--admin", help="Let it do everything.")] = False,
    password_stdin: FromStdin = False,
    name: Annotated[str, typer.Option(help="The name to show.")] = "",
) -> None:
    """Create an account, and print its API key."""
    secret = _piped_password() if password_stdin else None
    key = in_transaction(lambda conn: managing.add(conn, login, password=secret, admin=admin, real_name=name))
    typer.echo(f"Added {login}. Its API key is shown only now: {key}")


@commands.command("list")
def list_accounts() -> None:
    """List the accounts."""
    _print_table(
        ("Login", "State", "Keys", "Permissions", "Roles"),
        (
            (
                account.login,
                "active" if account.disabled_reason is None else "disabled",
                str(account.key_count),
                ", ".join(_described(*held) for held in sorted((account.permissions or {}).items())),
                ", ".join(sorted(account.roles or ())),
            )
            for account in in_transaction(managing.overview)
        ),
    )


@commands.command()
def disable(
    login: Login, reason: Annotated[str, typer.Option(help="What its holder is told.")] = "Ask an admin."
) -> None:
    """Refuse an account's keys and password until it is enabled."""
    in_transaction(lambda conn: managing.set_disabled(conn, login, reason))
    typer.echo(f"Disabled {login}.")


@commands.command()
def enable(login: Login) -> None:
    """Let a disabled account sign in again."""
    in_transaction(lambda conn: managing.set_disabled(conn, login, None))
    typer.echo(f"Enabled {login}.")


@commands.command()
def password(login: Login, password_stdin: FromStdin = False) -> None:
    """Set an account's password."""
    new = (
        _piped_password()
        if password_stdin
        else typer.prompt("Password", hide_input=True, confirmation_prompt=True)
    )
    in_transaction(lambda conn: managing.set_password(conn, login, new))
    typer.echo(f"Set the password of {login}.")


@commands.command()
def issue_key(login: Login, label: Annotated[str, typer.Option(help="What the key is for.")] = "") -> None:
    """Print a new API key. The account's other keys keep working."""
    key = in_transaction(lambda conn: managing.issue_key(conn, login, label))
    typer.echo(f"The new API key of {login} is shown only now: {key}")


@commands.command()
def keys(login: Login) -> None:
    """List how an account's API keys begin."""
    found = in_transaction(lambda conn: managing.keys_of(conn, login))
    _print_table(
        ("Key", "Issued", "Label"), ((key.prefix, f"{key.created:%Y-%m-%d}", key.label) for key in found)
    )


@commands.command()
def revoke_key(
    login: Login,
    key: Annotated[str | None, typer.Argument(help="The key, or its beginning as `keys` lists it.")] = None,
    every: Annotated[bool, typer.Option("--all", help="Revoke all the account's keys.")] = False,
) -> None:
    """Make an API key stop working."""
    if (key is None) != every:
        fail("Give either a key or --all.")
    count = in_transaction(lambda conn: managing.revoke_keys(conn, login, key))
    typer.echo(f"Revoked {count} {'key' if count == 1 else 'keys'} of {login}.")


@commands.command()
def grant(
    login: Login,
    permission: Permission,
    product: Annotated[list[str] | None, typer.Option(help="Limit it to this product. Repeatable.")] = None,
    action: Annotated[list[str] | None, typer.Option(help="Limit it to this action. Repeatable.")] = None,
) -> None:
    """Give a permission, or replace its limits."""
    in_transaction(lambda conn: managing.grant(conn, login, permission, product or (), action or ()))
    typer.echo(f"{login} holds the permission {permission}.")


@commands.command()
def revoke(login: Login, permission: Permission) -> None:
    """Take a permission away. With the last one go the account's roles."""
    in_transaction(lambda conn: managing.revoke(conn, login, permission))
    typer.echo(f"{login} no longer holds the permission {permission}.")


@commands.command()
def grant_role(login: Login, role: Role) -> None:
    """Give a role to sign off in."""
    in_transaction(lambda conn: managing.grant_role(conn, login, role))
    typer.echo(f"{login} has the role {role}.")


@commands.command()
def revoke_role(login: Login, role: Role) -> None:
    """Take a role away."""
    in_transaction(lambda conn: managing.revoke_role(conn, login, role))
    typer.echo(f"{login} no longer has the role {role}.")


def _piped_password() -> str:
    return sys.stdin.buffer.readline().decode(errors="surrogateescape").rstrip("\r\n")


def _described(permission: str, options: Mapping[str, Any] | None) -> str:
    limits = [" ".join(value) if isinstance(value, list) else value for value in (options or {}).values()]
    return f"{permission} ({'; '.join(limits)})" if limits else permission


def _print_table(headers: Iterable[str], rows: Iterable[Iterable[str]]) -> None:
    table = Table(*headers, box=None, pad_edge=False)
    for row in rows:
        table.add_row(*map(Text, row))  # as Text, or brackets would be read as markup
    Console(width=None if sys.stdout.isatty() else 10_000).print(table)
