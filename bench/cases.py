"""What is compared with what, and the target of each comparison."""

import base64
import json
import re
import secrets
from collections.abc import Callable, Mapping
from functools import partial
from types import ModuleType
from typing import NamedTuple

from starlette.applications import Starlette
from starlette.requests import Request
from starlette.testclient import TestClient

import rest_compat.input
from bench.servers import Call, Server, Servers
from rest_compat import bugzilla, socorro
from rest_compat.graph import Graph, Json, Operation, operations_in


class Pair(NamedTuple):
    ours: Call
    theirs: Call
    agree: Callable[[str, str], bool]


class Case(NamedTuple):
    name: str
    pair: Callable[[Servers], Pair]
    at_least: float | None = None  # times the other's requests a second
    at_most: float | None = None  # times the other's time
    connections: int = 8


def _same_data(ours: str, theirs: str) -> bool:
    return json.loads(ours) == json.loads(theirs.replace(".000000+00:00", "+00:00"))


def _ids(text: str) -> list[str]:
    return re.findall(r'"(?:id|uuid)": ?"?([\w-]+)', text)


_FEEDBACK = "created happy description platform locale category userAgent source campaign"


def feedback_query(rows: int) -> str:
    return f"{{ feedback(first: {rows}) {{ nodes {{ id {_FEEDBACK} }} }} }}"


def _feedback(rows: int, servers: Servers) -> Pair:
    theirs = f"""{{ feedback: allFeedbacks(first: {rows}, orderBy: [CREATED_DESC, ROW_ID_DESC]) {{
        nodes {{ id: rowId {_FEEDBACK} }}
    }} }}"""
    return Pair(
        Call.graphql(servers.small, feedback_query(rows)),
        Call.graphql(servers.postgraphile, theirs),
        _same_data,
    )


def _signed_in(scheme: str, servers: Servers) -> Pair:
    login, password = "person1@example.org", secrets.token_hex()
    if scheme == "Basic":
        servers.command("user", "password", login, "--password-stdin", stdin=password)
        secret = base64.b64encode(f"{login}:{password}".encode()).decode()
    else:
        secret = servers.command("user", "issue-key", login).split()[-1]
    anonymous = Call.graphql(servers.small, feedback_query(1))
    return Pair(anonymous._replace(authorization=f"{scheme} {secret}"), anonymous, _same_data)


def _unprepared(servers: Servers) -> Pair:
    return Pair(
        Call.graphql(servers.unprepared, feedback_query(1)),
        Call.graphql(servers.small, feedback_query(1)),
        _same_data,
    )


def _bugs(servers: Servers) -> Pair:
    ours = """{ bugs(first: 100) { nodes {
        id summary status priority created product { name } assignee { realName }
        comments(first: 100) { nodes { id text created } }
    } } }"""
    theirs = """{ bugs: allBugs(first: 100) { nodes {
        id: rowId summary status priority created product: productByProductId { name }
        assignee: accountByAssigneeId { realName }
        comments: bugCommentsByBugId(first: 100, orderBy: [NUMBER_ASC]) { nodes { id: rowId text created } }
    } } }"""
    return Pair(Call.graphql(servers.small, ours), Call.graphql(servers.postgraphile, theirs), _same_data)


def _rest(api: ModuleType, path: str, servers: Servers) -> Pair:
    """The other side is the operation that the URL runs; if it runs several, the last."""
    calls = []

    async def run(request: Request, operation: Operation, variables: Mapping[str, object]) -> Json:
        calls.append(Call.graphql(servers.small, operation.source, **variables))
        return calls[-1].once().json()

    TestClient(Starlette(routes=api.routes(Graph(run, operations_in(api))))).get(path).raise_for_status()
    return Pair(Call(servers.small, path), calls[-1], lambda a, b: set() < set(_ids(a)) <= set(_ids(b)))


def _crash(servers: Servers) -> Pair:
    [uuid] = _ids(Call.graphql(servers.small, "{ crashes(first: 1) { nodes { uuid } } }").once().text)
    return _rest(socorro, f"/bpapi/crash/processed/by/uuid/{uuid}", servers)


_CLIENT = "Lantern/5.0/20240105000000/WINNT_x86_64-msvc/de/release/Windows_NT%2010.0/default/default"
_UPDATE = f"/update/3/{_CLIENT}/update.xml"


def _update(servers: Servers) -> Pair:
    return Pair(
        Call(servers.small, _UPDATE), Call(servers.baselines, "/bare"), lambda ours, _: "/de.mar" in ours
    )


def _update_with_more_rules(servers: Servers) -> Pair:
    return Pair(
        Call(servers.large, _UPDATE), Call(servers.small, _UPDATE), lambda a, b: a == b and "/de.mar" in a
    )


def _health(servers: Servers) -> Pair:
    query = """{ product(name: "Lantern") { version(name: "6.0") { health(days: 7, until: "2024-03-31") {
        crashCount crashesPer100Users happyCount sadCount topCrashers(first: 10) { count isNew signature { text } }
    } } } }"""
    return Pair(Call.graphql(servers.large, query), Call(servers.baselines, "/health"), _same_data)


def _ranking(servers: Servers) -> Pair:
    query = """{ crashRanking(product: "Lantern", version: "6.0", days: 7, until: "2024-03-31", first: 100) {
        signatures { signature { text } current { rank count windowsCount startupCount } previous { rank } }
    } }"""
    return Pair(Call.graphql(servers.large, query), Call(servers.baselines, "/ranking"), _same_data)


_CRASH = "uuid dateProcessed signature productName versionName buildId osName reason uptime processType"
_BUG = "id summary status resolution priority severity productName componentName created changed"
# Filters whose first row lies in the middle of the list, at any scale.
_MIDDLE = {
    "crashes": '{dateProcessed: {lt: "2024-02-28T00:00:00Z"}}',
    "bugs": '{created: {gt: "2022-01-01T00:00:00Z"}}',
}


def _are_full_pages(ours: str, theirs: str) -> bool:
    return len(_ids(ours)) == len(_ids(theirs)) == 100


def _page(root: str, fields: str, is_deep: bool, servers: Servers) -> Pair:
    def call(server: Server) -> Call:
        middle = f"{{ {root}(first: 1, filter: {_MIDDLE[root]}) {{ pageInfo {{ endCursor }} }} }}"
        after = is_deep and Call.graphql(server, middle).once().json()["data"][root]["pageInfo"]["endCursor"]
        query = f"""query ($after: String) {{
            {root}(first: 100, after: $after) {{ nodes {{ {fields} }} pageInfo {{ hasNextPage endCursor }} }}
        }}"""
        return Call.graphql(server, query, after=after or None)

    return Pair(call(servers.large), call(servers.small), _are_full_pages)


def _old_version(servers: Servers) -> Pair:
    query = f'{{ crashes(first: 100, filter: {{products: ["Beacon"], versions: ["1.0"]}}) {{ nodes {{ {_CRASH} }} }} }}'
    return Pair(Call.graphql(servers.large, query), Call.graphql(servers.small, query), _are_full_pages)


CASES = [
    Case("1,000 feedback rows : PostGraphile", partial(_feedback, 1000), at_least=1.2),
    Case("100 feedback rows : PostGraphile", partial(_feedback, 100), at_least=1.0),
    Case("100 bugs with links : PostGraphile", _bugs, at_least=1.0),
    Case("One feedback row : PostGraphile", partial(_feedback, 1), at_least=0.6),
    Case(
        "REST, 1 Input row : GraphQL",
        partial(_rest, rest_compat.input, "/api/v1/feedback/?max=1"),
        at_most=1.3,
    ),
    Case(
        "REST, 1,000 Input rows : GraphQL",
        partial(_rest, rest_compat.input, "/api/v1/feedback/"),
        at_most=1.3,
    ),
    Case("REST, 1 Socorro crash : GraphQL", _crash, at_most=1.3),
    Case("REST, 1 Bugzilla bug : GraphQL", partial(_rest, bugzilla, "/rest/bug/1"), at_most=1.3),
    Case(
        "REST, 100 Bugzilla bugs : GraphQL",
        partial(_rest, bugzilla, "/rest/bug?status=NEW&limit=100"),
        at_most=1.3,
    ),
    Case("Update check : bare route", _update, at_least=0.2),
    Case("Update check, 1,400 rules : 140", _update_with_more_rules, at_most=1.5),
    Case("Health : raw rows", _health, at_least=5, connections=1),
    Case("Top crashers : raw rows", _ranking, at_least=5, connections=1),
    Case("First page of crashes, 10x : 1x", partial(_page, "crashes", _CRASH, False), at_most=1.5),
    Case("Deep page of crashes, 10x : 1x", partial(_page, "crashes", _CRASH, True), at_most=1.5),
    Case("An old version's crashes, 10x : 1x", _old_version, at_most=1.5),
    Case("First page of bugs, 10x : 1x", partial(_page, "bugs", _BUG, False), at_most=1.5),
    Case("Deep page of bugs, 10x : 1x", partial(_page, "bugs", _BUG, True), at_most=1.5),
    Case("One row, with an API key : anonymous", partial(_signed_in, "Bearer")),
    Case("One row, with a password : anonymous", partial(_signed_in, "Basic")),
    Case("One row, pgbouncer=true : prepared", _unprepared),
]
