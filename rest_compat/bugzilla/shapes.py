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


@dataclass(frozen=True, eq=False)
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
        makers = self._makers.items()
        self._blank = {key: maker.value if isinstance(maker, Fixed) else None for key, maker in makers}
        self._changed = [
            (key, maker.of_all if isinstance(maker, View) else maker)
            for key, maker in makers
            if maker is not same and not isinstance(maker, Fixed)
        ]

    def omitted(self) -> Iterator[tuple[str, str]]:
        for key in self.shape.keys:
            if (maker := self._makers.get(key)) is None:
                yield self.shape.fragment, key
            elif isinstance(maker, View):
                yield from maker.omitted()

    def __call__(self, node: Json) -> Json:
        shown = self._blank | node
        for key in node.keys() - self._makers.keys():
            del shown[key]
        for key, make in self._changed:
            if (value := node[key]) == []:  # as most are, and it stays so
                continue
            if (value := make(value)) is ABSENT:
                del shown[key]
            else:
                shown[key] = value
        return shown

    def of_all(self, nodes: list[Json]) -> list[Json]:
        return list(map(self, nodes))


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


flags = View(_FLAG).of_all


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
