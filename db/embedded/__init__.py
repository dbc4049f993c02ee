"""A Postgres server of our own, shared by every process that uses one data folder.

The first process to come starts it and the last to leave stops it. They count each other by a file
lock, which the system releases even after `kill -9`; the next to come then adopts the running server.
"""

import fcntl
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from db.embedded.cluster import Cluster, is_listening
from db.errors import DatabaseUnavailable


@contextmanager
def running(folder: Path) -> Iterator[str]:
    """Keep the folder's server running for the length of the block, and give its URL."""
    folder = folder.expanduser().resolve()
    with ExitStack() as stack:
        try:
            _make_folder(folder)
            presence = stack.enter_context(_lock_file(folder / "users.lock"))
            with _turn(folder):
                fcntl.flock(presence, fcntl.LOCK_SH)
                cluster = Cluster(folder)
                stack.callback(_leave, cluster, presence)
                url = cluster.start()
        except OSError as error:
            raise DatabaseUnavailable(
                f"Cannot use the data folder {folder}: {error}. Set SHIPGRAPH_DATA_DIR to another."
            ) from error
        yield url


def revive(folder: Path) -> None:
    """Start the server again if it has died. For a process that is within `running`."""
    folder = folder.expanduser().resolve()
    if not is_listening(folder):
        with _turn(folder):
            Cluster(folder).start()


def _leave(cluster: Cluster, presence: int) -> None:
    with _turn(cluster.folder):
        try:
            fcntl.flock(presence, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return
        else:
            cluster.stop()
        finally:
            # Before the turn ends, or the next to leave would still count us.
            fcntl.flock(presence, fcntl.LOCK_UN)


def _make_folder(folder: Path) -> None:
    """Create what is missing of the path. Under root, Postgres's own user must be able to pass through."""
    for missing in reversed([path for path in (folder, *folder.parents) if not path.exists()]):
        missing.mkdir(exist_ok=True)
        missing.chmod(0o711 if os.geteuid() == 0 else 0o700)


@contextmanager
def _turn(folder: Path) -> Iterator[None]:
    """Let one process at a time start or stop the server."""
    with _lock_file(folder / "control.lock") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@contextmanager
def _lock_file(path: Path) -> Iterator[int]:
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
    try:
        yield descriptor
    finally:
        os.close(descriptor)
