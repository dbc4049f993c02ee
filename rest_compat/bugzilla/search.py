"""A search's parameters as one `BugFilter`: simple ones, people, changes, rows and the older charts."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from rest_compat.bugzilla import names, quicksearch, terms
from rest_compat.bugzilla.calls import Call
from rest_compat.bugzilla.faults import OTHER, Fault
from rest_compat.bugzilla.parameters import Parameters, words
from rest_compat.bugzilla.terms import Terms, all_of, any_of, field_named
from rest_compat.graph import Json

DEEPEST_BRACKETS = 16
_USUAL_OPERATORS = {
    **dict.fromkeys(("SUMMARY", "WHITEBOARD", "URL"), "allwordssubstr"),
    **dict.fromkeys(("CREATOR", "ASSIGNEE", "QA_CONTACT", "CC", "COMMENT", "COMMENTER"), "anywordssubstr"),
    **dict.fromkeys(terms.TIMES, "greaterthaneq"),
    "KEYWORDS": "allwords",
    "CONTENT": "matches",
}
_ROLES = {
    "assigned_to": "ASSIGNEE",
    "reporter": "CREATOR",
    "cc": "CC",
    "qa_contact": "QA_CONTACT",
    "longdesc": "COMMENTER",
}
_ORDER_NAMES = {"changeddate": "delta_ts", "opendate": "creation_ts"}


async def filter_of(call: Call) -> Json:
    given = call.parameters
    viewer = (await call.caller())["viewer"] if terms.ME in str(list(given.values())) else None
    maker = Terms(viewer and viewer["name"])
    parts = [
        *_simple(maker, given),
        *_people(maker, given),
        *_changes(given),
        *_rows(maker, given),
        *_charts(maker, given),
    ]
    if (text := given.text("quicksearch")) is not None:
        vocabulary = await call.read("Vocabulary")
        parts.append(quicksearch.filter_of(maker, text, vocabulary))
    return all_of(parts)


def order_of(given: Parameters) -> list[Json]:
    keys = (
        key.lower().split() for text in given.texts("order") or () for key in text.split(",") if key.strip()
    )
    fields = ((names.BY_EITHER_NAME.get(_ORDER_NAMES.get(name, name)), rest) for name, *rest in keys)
    return [
        {"field": field.graphql, "descending": rest == ["desc"]}
        for field, rest in fields
        if field and field.graphql
    ]


def _filled(given: Parameters, name: str) -> list[str]:
    return [value.strip() for value in given.texts(name) or () if value.strip()]


def _numbered(given: Parameters, pattern: str) -> list[re.Match[str]]:
    """The keys that fit a pattern, in the order of the numbers in its groups."""
    found = filter(None, (re.fullmatch(pattern.replace("N", "([0-9]{1,9})"), name) for name in given))
    return sorted(found, key=lambda key: tuple(map(int, key.groups())))


def _simple(maker: Terms, given: Parameters) -> Iterator[Json]:
    for field in names.FIELDS:
        spellings = [name for name in (field.name, field.public_name) if name]
        values = [value for name in spellings for value in _filled(given, name)]
        chosen = next(filter(None, (given.text(f"{name}_type") for name in spellings)), None)
        if not values and chosen not in terms.WITHOUT_VALUE:
            continue
        operator = chosen or _USUAL_OPERATORS.get(field.graphql, "anyexact")
        if operator == "anyexact":
            is_split = chosen or field.graphql in terms.NUMBERS
            yield maker.one_of(
                field.graphql, [part.strip() for v in values for part in v.split(",")] if is_split else values
            )
        elif field.graphql == "ID" and operator == "nowords":  # how the search form leaves bugs out
            yield {"not": maker.one_of("ID", words(",".join(values)))}
        elif "words" in operator or not values:
            yield maker.term(field.graphql, operator, " ".join(values))
        else:
            join = all_of if operator.startswith("not") else any_of
            yield join(maker.term(field.graphql, operator, value) for value in values)


def _people(maker: Terms, given: Parameters) -> Iterator[Json]:
    for key in _numbered(given, "emailN"):
        value, operator = given.required(key[0]).strip(), given.text(f"emailtype{key[1]}") or "exact"
        roles = [field for role, field in _ROLES.items() if given.flag(f"email{role}{key[1]}")]
        if value and roles:
            yield any_of(
                maker.term(role, "anyexact" if operator == "exact" else operator, value) for role in roles
            )


def _changes(given: Parameters) -> Iterator[Json]:
    bounds = {"gte": given.required("chfieldfrom").strip(), "lte": given.required("chfieldto").strip()}
    when = {bound: terms.time(text) for bound, text in bounds.items() if text and text.lower() != "now"}
    fields = [
        "CREATED" if name == "[Bug creation]" else field_named(name) for name in _filled(given, "chfield")
    ]
    value = given.required("chfieldvalue").strip()
    if fields:
        yield any_of(
            {
                "history": {
                    "fields": [field],
                    "when": when,
                    "added": terms.stored(field, value) if value else None,
                }
            }
            for field in filter(None, fields)
        )
    elif when:
        yield {"changed": when}


class _Bracket(NamedTuple):
    joiner: str | None
    is_negated: bool | None
    parts: list[Json]

    def closed(self) -> list[Json]:
        if not self.parts:
            return []
        joined = (any_of if (self.joiner or "").upper() == "OR" else all_of)(self.parts)
        return [{"not": joined} if self.is_negated else joined]


def _row(maker: Terms, field: str, operator: str | None, value: str) -> list[Json]:
    if (
        field in ("", "noop")
        or operator in (None, "", "noop")
        or not (value or operator in terms.WITHOUT_VALUE)
    ):
        return []
    return [maker.term(field_named(field), str(operator), value)]


def _rows(maker: Terms, given: Parameters) -> list[Json]:
    brackets = [_Bracket(given.text("j_top"), False, [])]

    def close() -> None:
        inner = brackets.pop()
        brackets[-1].parts.extend(inner.closed())

    for key in _numbered(given, "fN"):
        field, is_negated = given.required(key[0]), given.flag(f"n{key[1]}")
        if field == "OP":
            if len(brackets) > DEEPEST_BRACKETS:
                raise Fault(OTHER, f"Brackets nest at most {DEEPEST_BRACKETS} deep.")
            brackets.append(_Bracket(given.text(f"j{key[1]}"), is_negated, []))
        elif field != "CP":
            row = _row(maker, field, given.text(f"o{key[1]}"), given.required(f"v{key[1]}"))
            brackets[-1].parts.extend(_Bracket(None, is_negated, row).closed())
        elif len(brackets) > 1:
            close()
    while len(brackets) > 1:
        close()
    return brackets[0].closed()


def _charts(maker: Terms, given: Parameters) -> Iterator[Json]:
    charts: dict[str, dict[str, list[Json]]] = defaultdict(lambda: defaultdict(list))
    for key in _numbered(given, "fieldN-N-N"):
        place = "-".join(key.groups())
        row = _row(maker, given.required(key[0]), given.text(f"type{place}"), given.required(f"value{place}"))
        charts[key[1]][key[2]] += row
    for chart, lines in charts.items():
        yield from _Bracket(
            None, given.flag(f"negate{chart}"), [any_of(line) for line in lines.values() if line]
        ).closed()
