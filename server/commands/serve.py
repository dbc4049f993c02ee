"""`shipgraph serve`."""

import os
import signal
import socket
import tempfile
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Annotated, TypeAlias

import typer
import uvicorn
from uvicorn.supervisors import Multiprocess

from db.database import Database
from server.commands.running import fail, plain_failures, with_database
from server.settings import PREFIX, Settings
from server.storage import database_url

# Fills the database with the demo, and gives a key to sign in with.
LoadDemo: TypeAlias = Callable[[Database], Awaitable[str]]

_DRAIN_SECONDS = 10


def command(load_demo: LoadDemo) -> Callable[..., None]:
    def serve(
        host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
        port: Annotated[int, typer.Option(min=0, max=65535, help="The port; 0 takes any free one.")] = 8000,
        workers: Annotated[int, typer.Option(min=1, help="How many processes answer requests.")] = 1,
        demo: Annotated[
            bool, typer.Option("--demo", help="Serve synthetic data from its own folder.")
        ] = False,
    ) -> None:
        """Run the server."""
        # A job that a shell starts in the background inherits "ignore", and could not be stopped.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        with plain_failures(), suppress(KeyboardInterrupt), _listen(host, port) as listener:
            if demo:  # through the environment, which the workers read too
                os.environ[f"{PREFIX}DATA_DIR"] = str(Settings.from_environment().demo_data_dir)
            settings = Settings.from_environment()
            with database_url(settings):
                key = with_database(load_demo if demo else Database.ping)
                _announce(listener, settings, key)
                _run(listener, workers)

    return serve


def _listen(host: str, port: int) -> socket.socket:
    """Take the port before anything slow begins. Early callers wait in its queue."""
    try:
        family, _, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address[:2], family=family, backlog=2048)
    except (OSError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        fail(f"Cannot listen on {host} port {port}: {cause}. Choose another with --host or --port.")
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _announce(listener: socket.socket, settings: Settings, key: str | None) -> None:
    host, port = listener.getsockname()[:2]
    shown = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    if not settings.database_url:
        typer.echo(f"Data is kept in {settings.data_dir}. Ctrl-C stops the server.")
    # A browser sends no fragment, so the key reaches no log.
    for name, path in (("GraphiQL", "graphql"), ("Dashboard", "")):
        typer.echo(f"{name}: http://{shown}:{port}/{path}{f'#key={key}' if key else ''}")


def _run(listener: socket.socket, workers: int) -> None:
    config = uvicorn.Config(
        "server.app:create_app",
        factory=True,
        workers=workers,
        lifespan="on",
        log_level="warning",
        access_log=False,
        proxy_headers=False,
        server_header=False,
        ws_max_size=2**20,
        timeout_graceful_shutdown=_DRAIN_SECONDS,
    )
    if workers > 1:
        with tempfile.TemporaryDirectory(prefix="shipgraph-metrics-") as folder:
            os.environ.setdefault("PROMETHEUS_MULTIPROC_DIR", folder)  # where the workers pool their metrics
            Multiprocess(config, sockets=[listener]).run()
    else:
        uvicorn.Server(config).run(sockets=[listener])
