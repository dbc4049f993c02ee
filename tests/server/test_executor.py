"""The executor against graphql-core, on a schema whose every field can go wrong."""

import asyncio
import json
import zlib
from datetime import UTC, datetime, timedelta, timezone
from enum import Enum
from random import Random
from types import SimpleNamespace
from typing import Any

import graphql
import pytest
import strawberry
from hypothesis import given, settings
from hypothesis import strategies as st
from strawberry.schema.config import StrawberryConfig

from schema.scalars import JSON, SCALARS
from server.executor.operations import execute, operation_in
from tests.support.operations import Writer


@strawberry.enum
class Colour(Enum):
    RED = "red"
    BLUE = "blue"


@strawberry.input
class Choice:
    colour: Colour | None = None
    words: list[str] | None = strawberry.UNSET
    others: list["Choice"] | None = None
    not_: "Choice | None" = strawberry.field(name="not", default=None)


class Source:
    """An object whose attributes, sound or not, follow from its name."""

    def __init__(self, name):
        self._name = name

    def __getattr__(self, attribute):
        if attribute.startswith("_"):
            raise AttributeError(attribute)
        name = f"{self._name}.{attribute}"
        random = Random(zlib.crc32(name.encode()))
        if random.random() < 0.005:
            raise ValueError(name)
        return self._value(attribute.removeprefix("maybe_"), name, random)

    def _value(self, kind, name, random):
        if random.random() < 0.02:
            return random.choice(
                [None, None, ValueError(name), *([] if "thing" in kind else [2**40, "text", 1.5])]
            )
        if kind.endswith("s"):
            items = (self._value(kind[:-1], f"{name}{at}", random) for at in range(random.randrange(4)))
            return random.choice([list, list, tuple])(items)
        zone = random.choice([UTC, None, timezone(timedelta(hours=-3.5))])
        return {
            "thing": Source(name),
            "text": name,
            "id": random.choice([7, "seven", 2**60]),
            "number": random.choice([0, -5, True, 2**31 - 1]),
            "share": random.choice([0.5, 2]),
            "flag": random.choice([True, False, 1]),
            "colour": random.choice([Colour.RED, "blue"]),
            "time": datetime(random.choice([7, 2024]), 3, 10, 0, 0, 0, random.choice([0, 1000, 7]), zone),
            "json": {"a": [None, 1]},
        }[kind]


@strawberry.type
class Thing:
    id: strawberry.ID
    text: str
    maybe_text: str | None
    number: int
    maybe_number: int | None
    maybe_share: float | None
    maybe_flag: bool | None
    maybe_colour: Colour | None
    maybe_time: datetime | None
    maybe_json: JSON | None
    texts: list[str]
    maybe_times: list[datetime] | None
    maybe_numbers: list[int | None] | None
    thing: "Thing"
    maybe_thing: "Thing | None"
    things: list["Thing"]
    maybe_things: list["Thing | None"] | None
    maybe_thingss: list[list["Thing"] | None] | None

    @strawberry.field
    def echo(self, info: strawberry.Info, choice: Choice | None = None, first: int = 3) -> str | None:
        return f"{self.text} {info.context} {info.field_name} {choice} {first}"

    @strawberry.field
    @staticmethod
    def unsure(root: Any, wish: strawberry.Maybe[int] = None) -> str | None:
        return f"{root.text} {wish}"


@strawberry.interface
class Named:
    name: str


@strawberry.type
class Person(Named):
    age: int


@strawberry.type
class Query:
    @strawberry.field
    def thing(self, name: str) -> Thing:
        return Source(name)

    @strawberry.field
    def maybe_things(self, name: str) -> list[Thing | None] | None:
        return [Source(f"{name}{at}") for at in range(5)]

    @strawberry.field
    def crowd(self, many: int) -> list[Thing]:
        return [SimpleNamespace(number=at, thing=SimpleNamespace(number=-at)) for at in range(many)]

    @strawberry.field
    def someone(self, which: int) -> Named:
        return Person(name="Ana", age=which)


@strawberry.type
class Mutation:
    @strawberry.field
    async def step(self, info: strawberry.Info, turns: int) -> int:
        for _ in range(turns):
            await asyncio.sleep(0)
        info.context.append(turns)
        return turns or None


GRAPH = strawberry.Schema(
    Query, Mutation, types=[Person], config=StrawberryConfig(scalar_map=SCALARS)
)._schema
LITERALS = {
    "name": [f'"{letter}"' for letter in "abcdefghijklmnop"],
    "first": ["1", "$size"],
    "wish": ["1"],
    "choice": ["null", "{}", '{colour: RED, words: "a"}', "{not: {words: null, others: [{colour: BLUE}]}}"],
}


def ours(source, context="caller", **variables):
    document = graphql.parse(source)
    assert graphql.validate(GRAPH, document) == []
    return asyncio.run(execute(GRAPH, document, context, variables))


def test_generated_queries_get_the_same_data_and_errors():
    failed = 0
    for seed in range(200):
        source = Writer(Random(seed), LITERALS).operation(GRAPH.query_type, depth=3)
        document = graphql.parse(source)
        for variables in (
            {"yes": True, "no": False},
            {"yes": False, "no": True, "size": [9, None][seed % 2]},
        ):
            expected = graphql.execute_sync(GRAPH, document, None, "caller", variables)

            found = asyncio.run(execute(GRAPH, document, "caller", variables))

            assert json.dumps(found.formatted) == json.dumps(expected.formatted), source
            failed += bool(found.errors)
        assert None not in list(operation_in(GRAPH, document, None)._plans.values())
    assert 100 < failed < 300


def test_an_operation_is_planned_once_for_all_page_sizes_and_not_at_all_if_it_costs_too_much():
    document = graphql.parse('query ($n: Int!) { thing(name: "a") { echo(first: $n) } }')
    costly = graphql.parse(f'{{ thing(name: "a") {"{ things " * 8} {{ id }} {"}" * 8} }}')

    for size in range(3):
        asyncio.run(execute(GRAPH, document, None, {"n": size}, limit_cost=True))
    [refusal] = asyncio.run(execute(GRAPH, costly, None, {}, limit_cost=True)).errors

    assert refusal.message.startswith("The operation's cost is 111,111,112;")
    assert [len(operation_in(GRAPH, each, None)._plans) for each in (document, costly)] == [1, 0]


def test_an_abstract_type_is_left_to_graphql_core():
    result = ours("{ someone(which: 3) { name ... on Person { age } } }")

    assert result.formatted == {"data": {"someone": {"name": "Ana", "age": 3}}}


def test_introspection_is_the_same():
    source = graphql.get_introspection_query()

    assert ours(source).formatted == graphql.graphql_sync(GRAPH, source).formatted


@pytest.mark.parametrize(("middle", "done"), [(2, [5, 2, 1]), (0, [5, 0])])
def test_mutations_run_in_turn_until_one_fails(middle, done):
    steps = []

    result = ours(f"mutation {{ a: step(turns: 5) b: step(turns: {middle}) c: step(turns: 1) }}", steps)

    assert steps == done
    assert result.data == ({"a": 5, "b": 2, "c": 1} if middle else None)


def test_other_work_goes_on_while_a_long_reply_is_built():
    async def count_turns():
        document = graphql.parse("{ crowd(many: 10000) { number __typename thing { number } } }")
        building, turns = asyncio.create_task(execute(GRAPH, document, None, {})), 0
        while not building.done():
            turns += 1
            await asyncio.sleep(0)
        return turns, building.result().data["crowd"]

    turns, crowd = asyncio.run(count_turns())

    assert turns >= 10
    assert crowd == [{"number": n, "__typename": "Thing", "thing": {"number": -n}} for n in range(10_000)]


ATOMS = st.sampled_from([None, "RED", "red", "", 1, 1.0, 2**40, True])
CHOICES = st.recursive(
    ATOMS,
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["colour", "words", "others", "not", "unknown"]), inner, max_size=3)
    ),
    max_leaves=4,
)
WITH_VARIABLES = graphql.parse(
    "query ($choice: Choice, $size: Int! = 2, $name: String!)"
    "{ thing(name: $name) { echo(choice: $choice, first: $size) } }"
)


@settings(max_examples=400)
@given(st.fixed_dictionaries({}, optional={"choice": CHOICES, "size": ATOMS, "name": ATOMS}), st.booleans())
def test_variables_are_coerced_or_refused_alike(variables, is_rest_sound):
    variables |= {"size": 1, "name": "a"} if is_rest_sound else {}

    found = asyncio.run(execute(GRAPH, WITH_VARIABLES, "caller", variables))

    assert found.formatted == graphql.execute_sync(GRAPH, WITH_VARIABLES, None, "caller", variables).formatted
