"""Which crashes belong to a version. Everything that counts or lists a version's crashes asks here.

A beta reports the number of the coming release (14.0b2 says 14.0), so the channel and the build decide.
"""

from collections.abc import Sequence

from sqlalchemy import (
    ColumnElement,
    FromClause,
    Integer,
    Text,
    and_,
    case,
    cast,
    exists,
    func,
    or_,
    select,
    true,
)

from db import version_names
from db.conditions import Expression, any_of
from db.listing import key_table
from db.tables.products import builds, products, versions

_TEST_CHANNELS = ("beta", "aurora", "nightly")


def belongs(crash: FromClause, version: FromClause) -> ColumnElement[bool]:
    """`crash` is the crashes or their counts; `version` is the versions or a table of `VersionKeys`."""
    channel = func.lower(crash.c.release_channel)
    same_name = crash.c.version == version.c.name
    build = builds.alias()
    is_its_build = exists().where(_is_beta_build(build, crash), build.c.beta_number == version.c.beta_number)
    is_its_beta = and_(
        crash.c.version == crash.c.base_version, channel == "beta", is_its_build.correlate_except(build)
    )
    kind = version.c.build_type
    return and_(
        crash.c.product_id == version.c.product_id,
        crash.c.base_version == version.c.base_version,
        case(
            (and_(kind == "beta", version.c.beta_number.is_(None)), channel == "beta"),
            (kind == "beta", or_(same_name, is_its_beta)),
            (kind.in_(("nightly", "aurora")), and_(same_name, channel == kind)),
            (kind.in_(("release", "esr")), and_(same_name, channel.not_in(_TEST_CHANNELS))),
            else_=same_name,
        ),
    )


def belongs_to_any(crash: FromClause, names: Sequence[str]) -> ColumnElement[bool]:
    """The crash belongs to a version of its own product that has one of these names."""
    parsed = [version_names.parse(name) for name in names]
    wanted = key_table(parsed, name=Text(), base_version=Text(), beta_number=Integer())
    product, known = products.alias(), versions.alias()
    candidates = (
        select(wanted, product.c.id.label("product_id"), known.c.build_type)
        .join_from(wanted, product, true())
        .outerjoin(known, and_(known.c.product_id == product.c.id, known.c.name == wanted.c.name))
        .subquery()
    )
    bases = sorted({version.base_version for version in parsed})
    return and_(
        crash.c.base_version == bases[0]
        if len(bases) == 1
        else any_of(crash.c.base_version)(bases),  # for the index
        exists().where(belongs(crash, candidates)).correlate_except(candidates),
    )


def displayed_version(crash: FromClause) -> Expression:
    """The crash's version as people call it: 14.0b2, or 14.0b if the beta's build is unknown."""
    build = builds.alias()
    number = select(func.min(build.c.beta_number)).where(_is_beta_build(build, crash)).correlate_except(build)
    hides_its_beta = and_(
        func.lower(crash.c.release_channel) == "beta", crash.c.version == crash.c.base_version
    )
    as_beta = func.concat(crash.c.version, "b", cast(number.scalar_subquery(), Text))
    return case((hides_its_beta, as_beta), else_=crash.c.version)


def _is_beta_build(build: FromClause, crash: FromClause) -> ColumnElement[bool]:
    return and_(
        build.c.product_id == crash.c.product_id,
        build.c.version == crash.c.version,
        build.c.build_id == crash.c.build_id,
        build.c.build_type == "beta",
    )
