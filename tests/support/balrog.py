"""Calling Balrog's admin URLs."""

from functools import partialmethod

from tests.support import rows

LATER = 4_000_000_000_123  # in the year 2096
RULE = {"product": "Lantern", "channel": "release", "priority": 10, "backgroundRate": 100}
PATCH = {"from": "*", "filesize": 9, "hashValue": "ab", "fileUrl": "https://example.org/a.mar"}
BUILD = {"buildID": "20240301000000", "completes": [PATCH]}


def app_release(version, **blob):
    return rows.release(version, **{"platforms": {"linux": {"locales": {"de": BUILD}}}} | blob)


class Balrog:
    """Each call asserts its status, 200 unless one is given, and gives the body."""

    def __init__(self, caller):
        self.caller = caller

    def call(self, method, path, status=200, /, **fields):
        sent = {"json": fields} if method in ("POST", "PUT") else {"params": fields}
        reply = self.caller.request(method, f"/api/{path}", **sent)
        assert reply.status_code == status, reply.text
        return reply.json() if reply.headers.get("Content-Type") == "application/json" else reply.text

    get = partialmethod(call, "GET")
    post = partialmethod(call, "POST")
    put = partialmethod(call, "PUT")
    delete = partialmethod(call, "DELETE")

    def rule(self, **fields):
        return self.post("rules", **RULE | fields)

    def release(self, version="2.0", **blob):
        self.post("releases", 201, **app_release(version, **blob))
        return f"Lantern-{version}"

    def require(self, count=1, channel="release"):
        self.post(
            "required_signoffs/product",
            201,
            product="Lantern",
            channel=channel,
            role="qa",
            signoffs_required=count,
        )

    def schedule(self, kind, **fields):
        """The new change's path."""
        return f"scheduled_changes/{kind}/{self.post(f'scheduled_changes/{kind}', **{'when': LATER} | fields)['sc_id']}"

    def change(self, path):
        return self.get(path)["scheduled_change"]


def part(found, *names):
    return tuple(found[name] for name in names)
