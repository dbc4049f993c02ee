"""The names under which a file may give a model's fields, and what each holds."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from types import UnionType
from typing import Annotated, Any, NamedTuple, Union, get_args, get_origin

from pydantic import AliasChoices

from importers.fields import Model

_MOST_REMEMBERED = 10_000  # keys; feedback may bring new ones with every row


class Column(NamedTuple):
    name: str  # the field's first name in a file
    holds: type
    default: Any

    @property
    def is_dated(self) -> bool:
        return self.holds in (date, datetime)


def loose(name: str) -> str:
    """A name without what people vary: letter case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


class Layout:
    def __init__(self, model: type[Model], other_names: Mapping[str, str]) -> None:
        self.columns: dict[str, Column] = {}
        self.required: list[list[str]] = []  # each field's names
        for name, field in model.model_fields.items():
            alias = field.validation_alias or name
            names = [str(each) for each in (alias.choices if isinstance(alias, AliasChoices) else [alias])]
            self.columns |= dict.fromkeys(names, Column(names[0], _bare(field.annotation), field.default))
            if field.is_required():
                self.required.append(names)
        self._loosely = {loose(other): name for other, name in other_names.items()}
        self._loosely |= {loose(name): name for name in reversed(self.columns)}
        self._seen: set[str] = set(self.columns)
        self._respelled: dict[str, str] = {}

    def key_for(self, name: str) -> str | None:
        return name if name in self.columns else self._loosely.get(loose(name))

    def fields_among(self, names: Iterable[str]) -> set[str]:
        return {self.columns[key].name for name in names if (key := self.key_for(name))}

    def missing_from(self, names: Iterable[str]) -> list[str]:
        keys = {self.key_for(name) for name in names}
        return [own[0] for own in self.required if keys.isdisjoint(own)]

    def filled(self, row: dict[str, Any]) -> dict[str, Any]:
        """A row without its nulls, and with its keys spelled our way. A key that already is wins."""
        if not self._seen.issuperset(row):
            self._learn(row)
        filled = {key: value for key, value in row.items() if value is not None}
        if self._respelled:
            for key in [key for key in filled if key in self._respelled]:
                filled.setdefault(self._respelled[key], filled.pop(key))
        return filled

    def _learn(self, keys: Iterable[str]) -> None:
        if len(self._seen) > _MOST_REMEMBERED:
            self._seen, self._respelled = set(self.columns), {}
        for key in set(keys) - self._seen:
            self._seen.add(key)
            if ours := self.key_for(key):
                self._respelled[key] = ours


def _bare(annotation: Any) -> type:
    origin = get_origin(annotation)
    if origin in (Annotated, Union, UnionType):
        return _bare(get_args(annotation)[0])
    bare = origin or annotation
    if not isinstance(bare, type):
        return str  # a Literal
    return dict if issubclass(bare, Model) else bare
