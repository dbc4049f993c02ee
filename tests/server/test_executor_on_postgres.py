"""The executor against graphql-core on the real schema, where it reads in bulk and only some columns."""

import asyncio
import gc
import json
from dataclasses import replace
from inspect import isawaitable
from random import Random

import graphql
import pytest

from db.database import Database
from db.viewer import ANONYMOUS, Viewer
from resolvers.context import Context
from server.executor import GRAPH
from server.executor.operations import execute
from tests.support import rows
from tests.support.operations import Writer
from tests.support.site import recorded_sql

LITERALS = {
    "first": ["0", "1", "2", "3", "3", "$size", "$size", "null", "-1"],
    "after": ["null"] * 8 + ['"WzFd"'],
    "filter": ["null", "{}"],
    "id": ['"1"', '"2"', '"99"'],
    "name": ['"Lantern"', '"Lantern-2.0"', '"2.0"'],
    "uuid": ['"crash-1"'],
    "text": ['"Boom"', '"\\u0000"'],
    "login": ['"admin"'],
    "until": ['"2024-03-10"'],
}
ROOTS = "viewer users product products versions crash crashes signature bug bugs rule rules release releases feedback"


@pytest.fixture(scope="module")
def viewers(shared_site):
    load, numbers = shared_site.load, range(1, 5)
    load("versions", [rows.version(f"{n}.0") for n in numbers])
    load("releases", [rows.release(f"{n}.0") for n in numbers])
    load("rules", [rows.rule(n, mapping=f"Lantern-{n}.0") for n in numbers])
    load("crashes", [rows.crash(n, version=f"{n % 2 + 1}.0", email=f"{n}@example.org") for n in numbers])
    load("feedback", [rows.feedback(f"No. {n}", happy=n > 2, email=f"{n}@example.org") for n in numbers])
    comment = {"text": "Seen", "time": "2024-03-01", "creator": "triage@example.org"}
    linked = {"version": "2.0", "cf_crash_signature": "[@ Boom]", "cc": ["ana@example.org"]}
    load("bugs", [rows.bug(n, comments=[comment] * n, depends_on=[n + 1], **linked) for n in numbers])
    admin = shared_site.user("admin", "admin")
    return ANONYMOUS, Viewer(int(admin.query("{ viewer { id } }")["id"]), "admin", {"admin": None})


def nulled(result):
    """Where errors have left a null. Which of several errors got there first is a matter of timing."""
    places = set()
    for error in result.errors or ():
        value, depth = result.data, 0
        while value is not None:
            value, depth = value[error.path[depth]], depth + 1
        places.add(tuple(error.path[:depth]))
    return places


async def by_graphql_core(source, context, variables):
    result = graphql.execute(GRAPH, graphql.parse(source), None, context, variables)
    return await result if isawaitable(result) else result


@pytest.mark.filterwarnings("ignore:coroutine .* was never awaited")  # by graphql-core, after an error
def test_generated_queries_get_the_same_data_and_errors(shared_site, viewers):
    fields = {name: GRAPH.query_type.fields[name] for name in ROOTS.split()}
    root, variables = graphql.GraphQLObjectType("Query", fields), {"yes": True, "no": False}

    async def compare(shared, seed):
        source = Writer(Random(seed), LITERALS).operation(root, depth=4)
        document, context = graphql.parse(source), replace(shared, viewer=viewers[seed % 3 > 0])
        if graphql.validate(GRAPH, document):  # such as a filter that has a required field
            return None
        expected = await by_graphql_core(source, context, variables)
        for _ in range(2):  # a statement's second run goes another way
            found = await execute(GRAPH, document, context, variables)
            assert json.dumps(found.data) == json.dumps(expected.data), source
            assert nulled(found) == nulled(expected), source
        if found.errors:
            unhurried = source.replace("\n", " @experimental_disableErrorPropagation\n", 1)
            every = (await by_graphql_core(unhurried, context, variables)).errors
            assert all(error.formatted in [each.formatted for each in every] for error in found.errors), (
                source
            )
        return bool(found.errors)

    async def compare_all():
        database = Database(shared_site.url)
        try:
            return [await compare(Context(database), seed) for seed in range(100)]
        finally:
            await database.close()
            gc.collect()

    outcomes = asyncio.run(compare_all())

    assert outcomes.count(False) > 30
    assert outcomes.count(True) > 10


def test_only_the_selected_columns_are_fetched(shared_site, viewers):
    for _ in range(2):
        with recorded_sql() as statements:
            shared_site.anonymous.query("{ bugs { nodes { summary product { name } } } }")

        fetched = [
            [c.split(".")[1] for c in each.split("\nFROM")[0].strip().split(", ")] for each in statements
        ]
        assert fetched == [["product_id", "summary"], ["name"]]


def test_a_kept_statement_is_not_shared_between_viewers(shared_site, viewers):
    own = shared_site.user("own", "personal_data --product Lantern")
    other = shared_site.user("other", "personal_data --product Compass")
    query = "{ crashes(first: 1) { nodes { email } } }"

    for _ in range(3):
        seen = [caller.column(query) for caller in (own, other, shared_site.anonymous)]
        assert seen == [["4@example.org"], [None], [None]]
