"""The `shipgraph` command and its subcommands."""

from collections.abc import Iterable

import typer

from server.commands import files, serve, users, worker


def command_line(
    *,
    kinds: Iterable[str],
    import_file: files.ImportFile,
    export_file: files.ExportFile,
    back_up: files.CopyAll,
    restore: files.CopyAll,
    load_demo: serve.LoadDemo,
) -> typer.Typer:
    cli = typer.Typer(
        help="One GraphQL API over crashes, bugs, update rules, releases, permissions and feedback.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    cli.command("serve")(serve.command(load_demo))
    cli.command("worker")(worker.worker)
    cli.command("import")(files.import_command(list(kinds), import_file))
    cli.command("export")(files.export_command(list(kinds), export_file))
    cli.command("backup")(files.backup_command(back_up))
    cli.command("restore")(files.restore_command(restore))
    cli.command("schema")(_print_schema)
    cli.add_typer(users.commands, name="user")
    return cli


def _print_schema() -> None:
    """Print the GraphQL schema."""
    from schema.root import SCHEMA  # slow to build, so only when it is needed

    typer.echo(SCHEMA.as_str())
