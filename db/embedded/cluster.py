"""Creating, starting and stopping the Postgres cluster in a data folder."""

import hashlib
import os
import shutil
import signal
import socket
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

import psutil

from db.embedded.programs import Programs
from db.errors import DatabaseUnavailable

_ROLE = "shipgraph"
_LOCALES = ("C.UTF-8", "en_US.UTF-8", "C")  # the first that the system has
_LONGEST_SOCKET_FOLDER = 80  # a socket's whole path may have about 100 bytes
_SOCKET = ".s.PGSQL.5432"
_SETTINGS = (
    "listen_addresses=",
    "unix_socket_permissions=0700",
    "log_checkpoints=off",
)
_START_SECONDS = 300  # recovery after a crash can be slow
_STOP_SECONDS = 60
_LEFTOVER_SECONDS = 10
_POLL_SECONDS = 0.02


class Cluster:
    """The caller sees to it that only one process at a time starts or stops a cluster."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._data = folder / "postgres" / "data"
        self._pid_file = self._data / "postmaster.pid"
        self._log = folder / "postgres.log"
        self._sockets = _socket_folder(folder)
        self._programs = Programs(folder, self._data.parent)
        self._child: subprocess.Popen[bytes] | None = None

    def start(self) -> str:
        """Make sure that the server accepts connections, and return its URL."""
        if not self._data.exists():
            self._create()
        began = time.monotonic()
        while not self._is_ready():
            waited = time.monotonic() - began
            if waited > _START_SECONDS:
                raise self._failure("did not start in time")
            if self._child and self._child.poll() is not None:
                # The children of a killed server take a moment to notice and let go of its memory.
                if waited > _LEFTOVER_SECONDS or "still in use" not in self._last_complaint():
                    raise self._failure("did not start")
                self._child = None
            if not self._child and not self._postmaster() and not is_listening(self.folder):
                self._launch()
            time.sleep(_POLL_SECONDS)
        return f"postgresql://{_ROLE}@/postgres?host={quote(str(self._sockets))}&port=5432"

    def stop(self) -> None:
        if postmaster := self._postmaster():
            with suppress(psutil.NoSuchProcess):
                postmaster.send_signal(signal.SIGINT)  # Postgres's "fast", and clean, shutdown
        deadline = time.monotonic() + _STOP_SECONDS
        while self._postmaster() and time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS)
        if self._child:
            with suppress(subprocess.TimeoutExpired):
                self._child.wait(1)
        with suppress(OSError):
            self._sockets.rmdir()

    def _create(self) -> None:
        self._programs.make_private_folder(self._data.parent)
        unfinished = self._data.with_name("new")
        for locale in _LOCALES:
            shutil.rmtree(unfinished, ignore_errors=True)
            # Trust is safe: the only way in is a socket in a private folder.
            options = (f"--username={_ROLE}", "--auth=trust", "--encoding=UTF8", f"--locale={locale}")
            if self._run("initdb", *options, "--pgdata", unfinished).wait() == 0:
                unfinished.rename(self._data)
                return
        raise self._failure("could not create its files")

    def _launch(self) -> None:
        self._programs.make_private_folder(self._sockets)
        # Postgres would believe these if the process that they name is a zombie or a stranger.
        self._pid_file.unlink(missing_ok=True)
        (self._sockets / f"{_SOCKET}.lock").unlink(missing_ok=True)
        sockets = '"{}"'.format(str(self._sockets).replace('"', '""'))
        self._child = self._run("postgres", "-D", self._data, "-k", sockets, *(f"--{s}" for s in _SETTINGS))

    def _run(self, program: str, *arguments: str | Path) -> subprocess.Popen[bytes]:
        log = os.open(self._log, os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o600)
        try:
            return self._programs.start(program, *arguments, output=log)
        finally:
            os.close(log)

    def _postmaster(self) -> psutil.Process | None:
        """The live server of this cluster. A process id alone proves nothing, as ids are reused."""
        try:
            process = psutil.Process(int(self._pid_lines()[0]))
            alive = process.status() != psutil.STATUS_ZOMBIE
            return process if alive and str(self._data) in process.cmdline() else None
        except (IndexError, ValueError, psutil.Error):
            return None

    def _is_ready(self) -> bool:
        return self._pid_lines()[-1:] == ["ready"] and is_listening(self.folder)

    def _pid_lines(self) -> list[str]:
        try:
            return [line.strip() for line in self._pid_file.read_text().splitlines()]
        except FileNotFoundError:
            return []

    def _last_complaint(self) -> str:
        lines = self._log.read_text(errors="replace").splitlines() if self._log.exists() else []
        complaints = [line for line in lines if any(word in line for word in ("FATAL", "PANIC", "error"))]
        return (complaints or lines or ["it logged nothing"])[-1].strip()

    def _failure(self, what: str) -> DatabaseUnavailable:
        return DatabaseUnavailable(
            f"The embedded Postgres {what}: {self._last_complaint()} (see {self._log})"
        )


def is_listening(folder: Path) -> bool:
    """True also for a server that we cannot see, such as one in another container."""
    with socket.socket(socket.AF_UNIX) as probe:
        return probe.connect_ex(str(_socket_folder(folder) / _SOCKET)) == 0


def _socket_folder(folder: Path) -> Path:
    inside = folder / "socket"
    # In a URL, a comma would separate two hosts.
    if len(bytes(inside)) <= _LONGEST_SOCKET_FOLDER and "," not in str(inside):
        return inside
    # Not $TMPDIR: it may be long too, and every process must arrive at the same place.
    return Path("/tmp") / f"shipgraph-{hashlib.sha256(bytes(folder)).hexdigest()[:16]}"
