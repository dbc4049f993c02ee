"""The servers under test, one process each, and wrk."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import httpx
import psutil

HERE = Path(__file__).parent
SHIPGRAPH = (sys.executable, str(HERE.parent / "main.py"))


def shipgraph_environment(url: str) -> dict[str, str]:
    own = {name: value for name, value in os.environ.items() if not name.startswith("SHIPGRAPH_")}
    # The others log no requests either.
    return own | {
        "SHIPGRAPH_DATABASE_URL": url,
        "SHIPGRAPH_RATE_LIMITS": "off",
        "SHIPGRAPH_LOG_LEVEL": "warning",
    }


class Server:
    """Runs a command whose last word is to be a port."""

    def __init__(self, name: str, words: list[str], environment: dict[str, str]) -> None:
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        self.name, self.url, self.peak_bytes = name, f"http://127.0.0.1:{port}", 0
        self.process = subprocess.Popen(
            [*words, str(port)], env=environment, cwd=HERE.parent, stdout=subprocess.DEVNULL
        )

    def wait_until_ready(self) -> None:
        deadline = time.monotonic() + 120
        while self.process.poll() is None and time.monotonic() < deadline:
            with suppress(httpx.TransportError):
                httpx.get(f"{self.url}/__lbheartbeat__", trust_env=False)
                return
            time.sleep(0.2)
        raise SystemExit(f"{self.name} did not start.")

    def note_memory(self) -> None:
        self.peak_bytes = max(self.peak_bytes, psutil.Process(self.process.pid).memory_info().rss)

    def stop(self) -> None:
        self.process.terminate()
        self.process.wait()


class Servers(ExitStack):
    """Starts each server when it is first needed."""

    def __init__(self, small_url: str, large_url: str) -> None:
        super().__init__()
        self._small_url, self._large_url = small_url, large_url
        self.started: list[Server] = []

    @cached_property
    def small(self) -> Server:
        return self._start(
            "shipgraph", [*SHIPGRAPH, "serve", "--port"], shipgraph_environment(self._small_url)
        )

    @cached_property
    def large(self) -> Server:
        words = [*SHIPGRAPH, "serve", "--port"]
        return self._start("shipgraph, 10x data", words, shipgraph_environment(self._large_url))

    @cached_property
    def unprepared(self) -> Server:
        environment = shipgraph_environment(f"{self._small_url}&pgbouncer=true")
        return self._start("shipgraph, pgbouncer=true", [*SHIPGRAPH, "serve", "--port"], environment)

    def command(self, *words: str, stdin: str = "") -> str:
        """What a subcommand prints, on the small database."""
        environment = shipgraph_environment(self._small_url)
        return subprocess.check_output([*SHIPGRAPH, *words], env=environment, input=stdin, text=True)

    @cached_property
    def postgraphile(self) -> Server:
        words = [str(HERE / "postgraphile" / name) for name in ("node_modules/.bin/node", "serve.js")]
        settings = {"DATABASE_URL": self._small_url, "NODE_ENV": "production", "GRAPHILE_ENV": "production"}
        return self._start("PostGraphile", words, os.environ | settings)

    @cached_property
    def baselines(self) -> Server:
        words = [sys.executable, "-m", "uvicorn", "bench.baselines:app", "--log-level", "warning"]
        words += ["--no-access-log", "--no-proxy-headers", "--no-server-header", "--port"]
        return self._start("bare Starlette", words, os.environ | {"DATABASE_URL": self._large_url})

    def _start(self, name: str, words: list[str], environment: dict[str, str]) -> Server:
        self.started.append(server := Server(name, words, environment))
        self.callback(server.stop)
        server.wait_until_ready()
        return server


class Run(NamedTuple):
    per_second: float
    p50_ms: float
    p99_ms: float


class Call(NamedTuple):
    server: Server
    path: str
    body: str = ""
    authorization: str = ""

    @classmethod
    def graphql(cls, server: Server, query: str, **variables: object) -> "Call":
        return cls(server, "/graphql", json.dumps({"query": query, "variables": variables}))

    def once(self) -> httpx.Response:
        reply = httpx.request(
            "POST" if self.body else "GET",
            self.server.url + self.path,
            content=self.body,
            headers=self._headers(),
            trust_env=False,
            timeout=60,
        )
        if reply.status_code != 200 or (self.body and "errors" in reply.json()):
            raise SystemExit(f"{self.server.name} answered {self.path} with {reply.text[:500]}")
        return reply

    def _headers(self) -> dict[str, str]:
        headers = {"Content-Type": self.body and "application/json", "Authorization": self.authorization}
        return {name: value for name, value in headers.items() if value}

    def repeat(self, seconds: int, connections: int) -> Run:
        length = len(self.once().content)
        words = ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "--timeout=30s"]
        words += [
            "-s",
            HERE / "request.lua",
            *(f"-H{name}: {value}" for name, value in self._headers().items()),
        ]
        environment = os.environ | {"BENCH_BODY": self.body}
        with subprocess.Popen(
            [*words, self.server.url + self.path], env=environment, stdout=subprocess.PIPE
        ) as wrk:
            while wrk.poll() is None:
                self.server.note_memory()
                time.sleep(0.1)
            run = json.loads(wrk.stdout.read().splitlines()[-1])
        # A GraphQL error has the status 200, but not the answer's length.
        if run["failures"] or not run["requests"] or run["bytes"] / run["requests"] < length:
            raise SystemExit(f"{self.server.name} failed under load at {self.path}: {run}")
        # One connection finishes so few slow requests that the unfinished last would skew their count.
        microseconds = run["p50"] if connections == 1 else run["microseconds"] / run["requests"]
        return Run(1e6 / microseconds, run["p50"] / 1000, run["p99"] / 1000)
