"""What admins set up for bugs to be filed in: products, with their versions, milestones and components."""

from collections.abc import Sequence
from typing import Any

import db.products
from db.bugs.setup import (
    COMPONENT_RECORDS,
    MILESTONE_RECORDS,
    PRODUCT_RECORDS,
    VERSION_RECORDS,
    add_default_cc,
)
from db.database import Row
from resolvers import inputs
from resolvers.bugs.desk import Desk, at_desk
from resolvers.bugs.fields import LONGEST_TEXT
from resolvers.context import Context
from resolvers.errors import Code, Refused, not_found
from resolvers.inputs import Given, Updated

LONGEST_NAME = 64
_TO = "set up the tracker's products"


async def create_product(context: Context, given: Given) -> int:
    """A product that only crashes, updates or feedback know so far joins the tracker."""
    inputs.require_admin(context, _TO)
    async with at_desk(context, _TO, given) as desk:
        values = _checked(given)
        name = values.pop("name")
        if await PRODUCT_RECORDS.named(desk.conn, name, in_tracker=True):
            raise _taken(name)
        version = inputs.line("version", given["version"], LONGEST_NAME)
        milestone = inputs.line("default_milestone", given["default_milestone"], LONGEST_NAME)
        id_ = (await db.products.ensure(desk.conn, [name], "in_tracker"))[name]
        await PRODUCT_RECORDS.change(desk.conn, id_, default_milestone=milestone, **values)
        await _add_choices(desk, id_, [version], [milestone])
        return id_


async def update_products(
    context: Context, ids: Sequence[str], names: Sequence[str], given: Given
) -> list[Updated]:
    inputs.require_admin(context, _TO)
    async with at_desk(context, _TO, given) as desk:
        return [
            await _update(desk, row, given)
            for row in await inputs.targets(desk.conn, PRODUCT_RECORDS, "product", ids, names)
        ]


async def _update(desk: Desk, product: Row, given: Given) -> Updated:
    if not product.in_tracker:
        raise not_found(f"product {product.name} in the tracker", "ids")
    values = _checked(given)
    if (name := values.get("name", product.name)) != product.name:
        if (holder := await PRODUCT_RECORDS.named(desk.conn, name)) and holder.id != product.id:
            raise _taken(name)
        if product.in_crash_reports:
            message = f"{product.name} cannot be renamed: crash reports arrive under that name."
            raise Refused.because(Code.CONFLICT, message, "name")
    choices = (
        [inputs.line(field, each, LONGEST_NAME) for each in given.get(field, ())]
        for field in ("add_versions", "add_milestones")
    )
    await _add_choices(desk, product.id, *choices)
    if "default_milestone" in given:
        milestone = await MILESTONE_RECORDS.named(
            desk.conn, given["default_milestone"].strip(), product_id=product.id
        )
        if milestone is None:
            raise not_found(
                f"milestone {given['default_milestone']!r} in {product.name}", "default_milestone"
            )
        values["default_milestone"] = milestone.name
    await PRODUCT_RECORDS.change(desk.conn, product.id, **values)
    return Updated(product.id, inputs.changes_to(product, values))


async def _add_choices(desk: Desk, product_id: int, versions: list[str], milestones: list[str]) -> None:
    for name in versions:
        known = await VERSION_RECORDS.named(desk.conn, name, product_id=product_id)
        await db.products.ensure_tracker_versions(desk.conn, [(product_id, known.name if known else name)])
    for name in milestones:
        if not await MILESTONE_RECORDS.named(desk.conn, name, product_id=product_id):
            await MILESTONE_RECORDS.add(desk.conn, product_id=product_id, name=name)


async def create_component(context: Context, given: Given) -> int:
    inputs.require_admin(context, _TO)
    async with at_desk(context, _TO, given) as desk:
        product, values = await desk.product(given["product"]), _checked(given)
        if await COMPONENT_RECORDS.named(desk.conn, values["name"], product_id=product.id):
            message = f"{product.name} already has a component {values['name']}."
            raise Refused.because(Code.ALREADY_EXISTS, message, "name")
        inputs.line("default_assignee", given["default_assignee"])
        for role in ("default_assignee", "default_qa_contact"):
            if given.get(role):
                values[f"{role}_id"] = (await desk.person(given[role], role)).id
        id_ = await COMPONENT_RECORDS.add(desk.conn, product_id=product.id, **values)
        await add_default_cc(
            desk.conn,
            id_,
            [(await desk.person(login, "default_cc")).id for login in given.get("default_cc", ())],
        )
        return id_


def _checked(given: Given) -> dict[str, Any]:
    values = {name: given[name] for name in ("takes_bugs", "has_unconfirmed") if name in given}
    if "name" in given:
        values["name"] = inputs.line("name", given["name"], LONGEST_NAME)
    if "description" in given:
        values["description"] = inputs.limited(
            "description", given["description"].strip(), LONGEST_TEXT, required=True
        )
    return values


def _taken(name: str) -> Refused:
    return Refused.because(Code.ALREADY_EXISTS, f"There is already a product {name}.", "name")
