"""The `shipgraph` command, and the `app` of `uvicorn main:app`."""

from typing import Any

from importers.backups import back_up, restore
from importers.demo import load_demo
from importers.exporting import export_file
from importers.files import import_file
from importers.loading import KINDS
from server.commands import command_line

cli = command_line(
    kinds=KINDS,
    import_file=import_file,
    export_file=export_file,
    back_up=back_up,
    restore=restore,
    load_demo=load_demo,
)


def __getattr__(name: str) -> Any:
    """Build the app on first use, so that the other commands need not wait for the schema."""
    if name != "app":
        raise AttributeError(name)
    from server.app import create_app

    return globals().setdefault(name, create_app())


if __name__ == "__main__":
    cli()
