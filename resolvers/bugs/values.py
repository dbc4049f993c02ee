"""Setting the fields of which a bug has one value: its place, texts, people and status."""

from db.bugs import editing, setup
from db.bugs.editing import Named, State
from db.database import Row
from resolvers import inputs
from resolvers.bugs.desk import Desk
from resolvers.bugs.fields import CLOSED_STATUSES, FIRST_STATUSES, LONGEST_TEXT, next_statuses
from resolvers.errors import Code, Reason, Refused, invalid, not_found
from resolvers.inputs import Given


async def set_place(desk: Desk, bug: State, given: Given) -> None:
    """Product, component, version and milestone. In another product, each is found again by its name."""
    if not given.keys() & {"product", "component", "version", "target_milestone"}:
        return
    product = await desk.product(inputs.line("product", given.get("product", str(bug.get("product")))))
    has_moved = bug.get("product") != (place := Named(product.id, product.name))
    if has_moved:
        await _require_open(desk, product)
        bug["product"] = place
        bug.setdefault("target_milestone", product.default_milestone)
        if bug.get("status") == "UNCONFIRMED" and not product.has_unconfirmed:
            bug.update(status="NEW", is_confirmed=True)

    for field, records in (
        ("component", setup.COMPONENT_RECORDS),
        ("version", setup.VERSION_RECORDS),
        ("target_milestone", setup.MILESTONE_RECORDS),
    ):
        if not has_moved and field not in given:
            continue
        name = inputs.line(field, given[field] if field in given else str(bug[field]))
        if (row := await records.named(desk.conn, name, product_id=product.id)) is None:
            raise not_found(f"{field.replace('_', ' ')} {name!r} in {product.name}", field)
        if field == "component" and bug.get(field) != (row.id, row.name):
            bug["cc"] |= {Named(*person) for person in await setup.default_cc(desk.conn, row.id)}
        if field == "version" and not row.in_tracker:  # one that only crash reports have used so far
            await records.change(desk.conn, row.id, in_tracker=True)
        bug[field] = row.name if field == "target_milestone" else Named(row.id, row.name)


async def _require_open(desk: Desk, product: Row) -> None:
    if not product.takes_bugs:
        raise Refused.because(Code.FORBIDDEN, f"{product.name} is closed to new bugs.", "product")
    if not await setup.COMPONENT_RECORDS.all(desk.conn, product_id=product.id):
        raise Refused.because(Code.CONFLICT, f"{product.name} has no component to file a bug in.", "product")


async def set_plain(desk: Desk, bug: State, given: Given) -> None:
    for name, value in given.items():
        if name == "summary":
            bug[name] = inputs.line(name, value)
        elif name in ("url", "whiteboard", "crash_signature"):
            bug[name] = inputs.limited(name, value.strip(), LONGEST_TEXT)
        elif name in ("priority", "severity", "platform", "op_sys"):
            bug[name] = await desk.listed(name, value)
        elif name in ("is_cc_accessible", "is_creator_accessible"):
            bug[name] = value


async def set_people(desk: Desk, bug: State, given: Given) -> None:
    for role in ("assignee", "qa_contact"):
        if given.get(f"reset_{role}"):
            component = await setup.COMPONENT_RECORDS.get(desk.conn, bug["component"].id)
            bug[role] = await desk.person_by_id(getattr(component, f"default_{role}_id"))
        elif role == "qa_contact" and role in given and not given[role].strip():
            bug[role] = None
        elif role in given:
            bug[role] = await desk.person(inputs.line(role, given[role]), role)


async def set_status(desk: Desk, bug: State, given: Given, bug_id: int | None = None) -> None:
    """Status, resolution and original, which constrain one another. A bug being filed has no id."""
    if not given.keys() & {"status", "resolution", "duplicate_of"}:
        return
    status = await desk.listed("status", given["status"]) if "status" in given else bug["status"]
    resolution = given.get("resolution", "").strip() and await desk.listed("resolution", given["resolution"])
    original = bug["duplicate_of"]
    if bug_id is not None and given.get("duplicate_of", str(original)) != str(original):
        original = await desk.bug_id(given["duplicate_of"], "duplicate_of")
        if await editing.repeats(desk.conn, original, bug_id):
            raise invalid("duplicate_of", f"Bug {bug_id} would be a duplicate of itself.", Reason.LOOP)
        if "status" not in given and bug["resolution"] != "DUPLICATE":
            status = "RESOLVED"
        resolution = "DUPLICATE"

    if status != bug.get("status"):
        await _require_step(desk, bug, status)
        bug.update(status=status, is_open=status.upper() not in CLOSED_STATUSES)
        if bug["is_open"]:
            bug["is_confirmed"] = status != "UNCONFIRMED"
    if bug["is_open"]:
        if resolution:
            raise invalid("resolution", f"A bug that is {status} is open, and so has no resolution.")
        bug.update(resolution=None, duplicate_of=None)
        return
    if not resolution and ("resolution" in given or not bug["resolution"]):
        raise invalid("resolution", f"A bug that is {status} needs a resolution.", Reason.BLANK)
    if resolution == "DUPLICATE" and original is None:
        raise invalid("duplicate_of", "A duplicate must name the bug that it repeats.", Reason.BLANK)
    bug["resolution"] = resolution or bug["resolution"]
    bug["duplicate_of"] = original if bug["resolution"] == "DUPLICATE" else None


async def _require_step(desk: Desk, bug: State, status: str) -> None:
    allowed = next_statuses(bug["status"]) if "status" in bug else FIRST_STATUSES
    if status not in allowed:
        start = f"From {bug['status']} a bug can go to" if "status" in bug else "A new bug can be"
        raise invalid("status", f"{start} {', '.join(allowed)}, but not {status}.")
    if status == "UNCONFIRMED" and not (await desk.product(bug["product"].name)).has_unconfirmed:
        raise invalid("status", f"{bug['product']} does not use the status UNCONFIRMED.")
