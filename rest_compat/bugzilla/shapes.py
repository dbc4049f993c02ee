"""The objects in answers, cut down by `include_fields` and `exclude_fields`.

A fragment in `fragments.graphql` fetches each key under its own name, so a key that is not wanted
is dropped from the operation and never fetched.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rest_compat.graph import Json


class Fixed(NamedTuple):
    """The value of a key that is the same for every object."""

    value: Any


ABSENT = object()


@dataclass(frozen=True)
class Shape:
    fragment: str
    keys: Mapping[str, "Callable[[Any], Any] | Fixed | Shape"]
    extra: tuple[str, ...] = ()


@dataclass(frozen=True)
class Wishes:
    include: frozenset[str] = frozenset()
    exclude: frozenset[str] = frozenset()

    def wants(self, key: str, classes: Iterable[str] = ("_default",)) -> bool:
        # A person's `_detail` goes with the person, unless it is named itself.
        for names in ({key}, {key.removesuffix("_detail")}, {"_all"}, set(classes)):
            if names & self.exclude:
                return False
            if names & (self.include or {"_default"}):
                return True
        return False

    def within(self, key: str) -> "Wishes | None":
        """The wishes for the objects listed under a key; None if the key is not wanted."""
        include, exclude = (
            frozenset(name.removeprefix(f"{key}.") for name in names if name.startswith(f"{key}."))
            for names in (self.include, self.exclude)
        )
        if self.wants(key):
            return Wishes(exclude=exclude)
        return Wishes(include, exclude) if include and key not in self.exclude else None


@dataclass
class View:
    """A shape with only the wanted keys."""

    shape: Shape
    wishes: Wishes = Wishes()
    _makers: dict[str, "Callable[[Any], Any] | Fixed | View"] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for key, maker in self.shape.keys.items():
            classes = [
                "_extra" if key in self.shape.extra else "_default",
                *(["_custom"] * key.startswith("cf_")),
            ]
            if isinstance(maker, Shape):
                if inner := self.wishes.within(key):
                    self._makers[key] = View(maker, inner)
            elif self.wishes.wants(key, classes):
                self._makers[key] = maker

    def omitted(self) -> Iterator[tuple[str, str]]:
        for key in self.shape.keys:
            if (maker := self._makers.get(key)) is None:
                yield self.shape.fragment, key
            elif isinstance(maker, View):
                yield from maker.omitted()

    def __call__(self, node: Json) -> Json:
        shown = {}
        for key, maker in self._makers.items():
            if isinstance(maker, Fixed):
                shown[key] = maker.value
            elif isinstance(maker, View):
                shown[key] = list(map(maker, node[key]))
            elif (value := maker(node[key])) is not ABSENT:
                shown[key] = value
        return shown


def same(value: Any) -> Any:
    return value


def text(value: str | None) -> str:
    return value or ""


def number(value: str | None) -> int | None:
    return None if value is None else int(value)


def numbers(values: list[str]) -> list[int]:
    return list(map(int, values))


def time(value: str) -> str:
    return f"{value[:19]}Z"


def login(user: Json | None) -> str:
    return user["login"] if user else ""


def person(user: Json | None) -> Any:
    if user is None:
        return ABSENT
    return {
        "id": int(user["id"]),
        "name": user["login"],
        "email": user["login"],
        "real_name": user["realName"],
    }


_FLAG = Shape(
    "BugzillaFlag",
    {
        "id": int, "name": same, "type_id": number, "status": same, "setter": login,
        "requestee": lambda user: login(user) or ABSENT, "creation_date": time, "modification_date": time,
    },
)  # fmt: skip


def flags(nodes: list[Json]) -> list[Json]:
    return list(map(View(_FLAG), nodes)) if nodes else []


def update(node: Json, names: Mapping[str, str] | None = None) -> Json:
    """What a PUT did to one object, with its fields renamed by `names`."""
    changes = {
        (names or {}).get(change["field"], change["field"]): {
            "removed": change["removed"],
            "added": change["added"],
        }
        for change in node["changes"]
    }
    return {"id": int(node["id"]), "changes": changes}
