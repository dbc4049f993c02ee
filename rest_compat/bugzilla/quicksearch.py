"""Bugzilla's one-line search language as a `BugFilter`."""

import re
from dataclasses import dataclass

from rest_compat.bugzilla import names
from rest_compat.bugzilla.faults import OTHER, Fault
from rest_compat.bugzilla.parameters import words
from rest_compat.bugzilla.terms import Terms, all_of, any_of
from rest_compat.graph import Json

_NICKNAMES = {
    "kw": "keywords", "sw": "status_whiteboard", "os": "op_sys", "assignee": "assigned_to", "owner": "assigned_to",
    "milestone": "target_milestone", "comment": "longdesc", "flag": "flagtypes.name", "group": "bug_group",
}  # fmt: skip
_FIELDS = {
    **{name.removeprefix("cf_"): field.graphql for name, field in names.BY_EITHER_NAME.items()},
    **{nickname: names.BY_EITHER_NAME[name].graphql for nickname, name in _NICKNAMES.items()},
}
_OPERATORS = {
    ":": "substring", "=": "equals", "!=": "notequals", "<": "lessthan", ">": "greaterthan",
    "<=": "lessthaneq", ">=": "greaterthaneq",
}  # fmt: skip
_MARKS = {"@": ("ASSIGNEE",), ":": ("PRODUCT", "COMPONENT"), "!": ("KEYWORDS",), "#": ("CONTENT",)}
_ANYWHERE = ("CONTENT", "WHITEBOARD", "ALIASES", "PRODUCT", "COMPONENT", "KEYWORDS")
# `a::b` is a word from a signature, and not a field.
_FIELD_TERM = re.compile(r"([\w.,]+)(!=|<=|>=|:(?!:)|[=<>])(.+)", re.DOTALL)
_PRIORITIES = re.compile(r"P([1-5])(?:-P?([1-5]))?", re.IGNORECASE)
# A single quote opens a phrase only at the start of a value, so that "don't" is a word.
_QUOTED = re.compile(r""""([^"]*)"|(?<![^\s:=<>,|@!-])'([^']*)'(?!\w)""")
_HELD = re.compile("\0([0-9]+)\0")


def filter_of(maker: Terms, text: str, vocabulary: Json) -> Json:
    if not text.strip(" \t\r\n,"):
        raise Fault(1000, "A quicksearch needs something to search for.")
    if re.fullmatch(r"[0-9,\s]+", text):
        return maker.one_of("ID", words(text))
    return _Reader(maker, []).read(text, vocabulary)


@dataclass
class _Reader:
    maker: Terms
    phrases: list[str]
    names_state: bool = False  # whether the search says which statuses or resolutions it wants

    def read(self, text: str, vocabulary: Json) -> Json:
        if "\0" in text:
            raise Fault(OTHER, "A quicksearch must not hold a NUL.")
        if '"' in (text := _QUOTED.sub(self._hold, text)):
            raise Fault(OTHER, "A quote in the quicksearch is not closed.")
        tokens = text.split()
        if (states := self._states(tokens[0], vocabulary)) is not None:
            del tokens[0]
        alternatives: list[list[Json]] = []
        is_alternative = is_negated = False
        for token in tokens:
            if token in ("OR", "|") and alternatives:
                is_alternative = True
            elif token == "NOT":
                is_negated = not is_negated
            elif token not in ("AND", "OR") and (
                parts := [self._term(part) for part in token.split("|") if part]
            ):
                if not is_alternative:
                    alternatives.append([])
                alternatives[-1].append({"not": any_of(parts)} if is_negated else any_of(parts))
                is_alternative = is_negated = False
        if states is None:
            states = {} if self.names_state else {"isOpen": True}
        return all_of([states, *map(any_of, alternatives)])

    def _hold(self, quoted: re.Match[str]) -> str:
        """Put a phrase aside, so that nothing in it is taken for syntax."""
        self.phrases.append(quoted[1] or quoted[2] or "")
        return f"\0{len(self.phrases) - 1}\0"

    def _states(self, word: str, vocabulary: Json) -> Json | None:
        if word in ("ALL", "OPEN"):
            return {} if word == "ALL" else {"isOpen": True}
        if not re.fullmatch(r"[A-Z_]+(,[A-Z_]+)*", word) or word == "NOT":
            return None
        listed = {
            "STATUS": [status["name"] for status in vocabulary["statuses"]],
            "RESOLUTION": vocabulary["resolution"],
        }
        beginnings = tuple(word.split(","))
        if not all(
            any(name.startswith(each) for names_ in listed.values() for name in names_) for each in beginnings
        ):
            return None
        return any_of(
            self.maker.one_of(field, [name for name in values if name.startswith(beginnings)])
            for field, values in listed.items()
        )

    def _term(self, token: str) -> Json:
        if token.startswith("-") and token.strip("-"):
            return {"not": self._term(token.lstrip("-"))}
        if priorities := _PRIORITIES.fullmatch(token):
            low, high = sorted((int(priorities[1]), int(priorities[2] or priorities[1])))
            return self.maker.one_of("PRIORITY", [f"P{level}" for level in range(low, high + 1)])
        if token[0] in _MARKS and token[1:]:
            return self._any(_MARKS[token[0]], "substring", token[1:])
        if not (named := _FIELD_TERM.fullmatch(token)):
            return self._any(_ANYWHERE, "substring", token)
        fields = tuple(map(_field, words(named[1])))
        self.names_state |= "STATUS" in fields or "RESOLUTION" in fields
        if named[2] == "!=":
            return {"not": self._any(fields, "equals", named[3])}
        return self._any(fields, _OPERATORS[named[2]], named[3])

    def _any(self, fields: tuple[str, ...], operator: str, text: str) -> Json:
        values = [
            _HELD.sub(lambda held: self.phrases[int(held[1])], part) for part in text.split(",") if part
        ]
        return any_of(
            self.maker.term(field, "equals" if (field, value) == ("RESOLUTION", "---") else operator, value)
            for field in fields
            for value in values
        )


def _field(name: str) -> str:
    short = name.lower().removeprefix("cf_")
    if short in _FIELDS:
        return _FIELDS[short]
    begun = [known for known in _FIELDS if known.startswith(short)]
    # `stat` is the status, although the whiteboard's internal name begins so too.
    fitting = {
        _FIELDS[known] for known in [each for each in begun if each not in names.PUBLIC_NAMES] or begun
    }
    if len(fitting) != 1:
        raise Fault(OTHER, f"{name!r} is the beginning of {'several fields' if fitting else 'no field'}.")
    return fitting.pop()
