"""Real `shipgraph` processes."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import httpx

ROOT = Path(__file__).parents[2]
COMMAND = (sys.executable, str(ROOT / "main.py"))


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.05)
    return result


class Processes:
    """Runs commands on one data folder, and ends those that it started."""

    def __init__(self, folder):
        self.folder, self.data = folder, folder / "data"
        self.environment = os.environ | {"SHIPGRAPH_DATA_DIR": str(self.data)}
        self._servers = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for server in self._servers:
            server.stop()

    def run(self, *words, **environment):
        return subprocess.run(
            [*COMMAND, *map(str, words)], env=self.environment | environment, capture_output=True, text=True
        )

    def serve(self, *flags, command=COMMAND, **environment):
        return self.start([*command, "serve", "--port", "0", *flags], **environment)

    def start(self, words, **environment):
        log = self.folder / f"server-{len(self._servers)}.log"
        self._servers.append(Server(words, self.environment | environment, log))
        return self._servers[-1].ready()


class Server:
    def __init__(self, words, environment, log):
        self.log = log
        with log.open("w") as output:
            self.process = subprocess.Popen(
                words, env=environment, cwd=log.parent, stdout=output, stderr=output, start_new_session=True
            )

    def ready(self):
        def announcement():
            assert self.process.poll() is None, self.log.read_text()
            return re.search(r"(http://[\d.:]+)(?:/graphql(?:#key=(\w+))?)?\s", self.log.read_text())

        found = eventually(announcement)
        self.link, self.url, self.key = found[0].strip(), found[1], found[2]
        self.http = httpx.Client(base_url=self.url, trust_env=False, timeout=60)
        assert self.http.get("/__heartbeat__").status_code == 200
        return self

    def query(self, query, key=None, **variables):
        headers = {"Authorization": f"Bearer {key or self.key}"} if key or self.key else {}
        return self.http.post(
            "/graphql", json={"query": query, "variables": variables}, headers=headers
        ).json()

    def stop(self, how=signal.SIGTERM):
        """Signal the whole group, as a terminal does."""
        if self.process.poll() is None:
            os.killpg(self.process.pid, how)
        return self.process.wait(60)
