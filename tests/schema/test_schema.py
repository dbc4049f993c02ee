from graphql import is_enum_type, is_specified_scalar_type

from server.executor import GRAPH
from tests.support.process import ROOT


def test_the_committed_schema_is_current(shared_site):
    assert shared_site.command("schema") == (ROOT / "schema.graphql").read_text(), "run `make schema`"


def test_everything_is_described():
    def parts():
        for name, kind in GRAPH.type_map.items():
            if name.startswith("__") or is_specified_scalar_type(kind):
                continue
            yield name, kind
            for member_name, member in (
                kind.values if is_enum_type(kind) else getattr(kind, "fields", {})
            ).items():
                yield f"{name}.{member_name}", member
                yield from (
                    (f"{name}.{member_name}({a})", arg) for a, arg in getattr(member, "args", {}).items()
                )

    assert [name for name, part in parts() if not part.description] == []
