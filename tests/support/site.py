"""A shipgraph on a database of its own, used as people use it: by its command and over HTTP."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial, partialmethod

from sqlalchemy import Engine, event
from starlette.testclient import TestClient
from typer.testing import CliRunner

from main import cli
from server.app import create_app
from server.logs import request_id
from server.settings import Settings


class Site:
    def __init__(self, url, folder):
        self.url, self.folder = url, folder
        self._running = ExitStack()
        self._client = None
        self.anonymous = Caller(self)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._running.close()

    @property
    def client(self):
        return self._client or self.restart()

    def restart(self, **settings):
        self._running.close()
        usual = {"database_url": self.url, "rate_limits": False, "log_level": "warning"}
        app = create_app(Settings(**usual | settings))
        self._client = self._running.enter_context(TestClient(app, client=("192.0.2.1", 50000)))
        return self._client

    def attempt(self, *words, stdin=None):
        environment = {"SHIPGRAPH_DATABASE_URL": self.url}
        run = partial(
            CliRunner().invoke, cli, list(map(str, words)), stdin, environment, catch_exceptions=False
        )
        with ThreadPoolExecutor(1) as thread:  # Playwright keeps an event loop running in this one
            return thread.submit(run).result()

    def command(self, *words, stdin=None):
        result = self.attempt(*words, stdin=stdin)
        assert result.exit_code == 0, result.output
        return result.stdout

    def refusal(self, *words, stdin=None):
        """The lines with which a command fails."""
        result = self.attempt(*words, stdin=stdin)
        assert result.exit_code == 1, result.output
        lines = result.stderr.replace(f"{self.folder}/", "").splitlines()
        return [line.removeprefix("shipgraph: ") for line in lines]

    def file(self, content, name="rows.jsonl"):
        """A file of these bytes, this text or these rows."""
        if isinstance(content, list):
            content = "".join(json.dumps(row) + "\n" for row in content)
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def load(self, kind, rows):
        return self.command("import", kind, self.file(rows))

    def user(self, login, *permissions, roles=()):
        """A new account. A permission is its name, perhaps with flags: "rule --product Lantern"."""
        key = self.command("user", "add", login).split()[-1]
        for permission in permissions:
            self.command("user", "grant", login, *permission.split())
        for role in roles:
            self.command("user", "grant-role", login, role)
        return Caller(self, key, login)


class Caller:
    def __init__(self, site, key=None, login=None):
        self.site, self.key, self.login = site, key, login

    def request(self, method, url, headers=None, **options):
        signed = {"Authorization": f"Bearer {self.key}"} if self.key else {}
        return self.site.client.request(method, url, headers=signed | (headers or {}), **options)

    get = partialmethod(request, "GET")
    post = partialmethod(request, "POST")
    put = partialmethod(request, "PUT")
    delete = partialmethod(request, "DELETE")

    def reply(self, query, /, **variables):
        return self.post("/graphql", json={"query": query, "variables": variables}).json()

    def query(self, query, /, **variables):
        """The value of the operation's one root field."""
        reply = self.reply(query, **variables)
        assert "errors" not in reply, reply["errors"]
        [value] = reply["data"].values()
        return value

    def column(self, query, /, **variables):
        """The one field of each node of the operation's one connection."""
        return [value for node in self.query(query, **variables)["nodes"] for value in node.values()]

    def failure(self, query, /, **variables):
        """The `extensions` of the operation's one error."""
        [error] = self.reply(query, **variables)["errors"]
        return error["extensions"]


_recorders = []


# For good: removing a listener would trip a running server.
@event.listens_for(Engine, "before_cursor_execute")
def _record(*arguments):
    for recorder in list(_recorders):
        recorder(*arguments)


@contextmanager
def recorded_sql():
    statements = []

    def record(conn, cursor, statement, *_):
        if request_id.get() != "-":  # not the background work's
            statements.append(statement)

    _recorders.append(record)
    try:
        yield statements
    finally:
        _recorders.remove(record)
