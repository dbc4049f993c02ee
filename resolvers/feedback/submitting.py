"""Taking in feedback. Posts and imports pass the same checks."""

import json
import re
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

import db.products
from db import events
from db.feedback import storage
from resolvers.context import Context
from resolvers.errors import refuse_faults
from resolvers.feedback import urls
from resolvers.reading import Row
from resolvers.throttles import Throttle
from resolvers.values import UNSTORABLE, is_storable, text_fault

LONGEST = {
    "product": 20, "channel": 30, "version": 30, "platform": 30, "locale": 8, "country": 30,
    "manufacturer": 255, "device": 255, "category": 50, "url": 200, "email": 254, "user_agent": 255,
    "source": 100, "campaign": 100,
}  # fmt: skip
DESCRIPTION_KEPT = 10_000
CONTEXT_ENTRIES_KEPT, CONTEXT_KEY_KEPT, CONTEXT_VALUE_KEPT = 20, 20, 100
_EMAIL = re.compile(r"[^@\s]+@[^@\s.]+(?:\.[^@\s.]+)+")

POSTS = Throttle("feedback-posts", 50, timedelta(hours=1), "One address may post 50 times an hour.")
REPEATS = Throttle("feedback-repeats", 1, timedelta(minutes=10), "You have just sent this same text.")


async def submit(context: Context, given: Mapping[str, Any], *, dry_run: bool) -> Row | None:
    async with context.database.transaction() as conn:
        values = checked(given, await db.products.ids_by_exact_name(conn))
        if dry_run:
            return None
        await POSTS.hit(context, conn)
        await REPEATS.hit(context, conn, values["description"])
        stored = await storage.add(conn, values, given["product"].strip())
        await events.publish(conn, "feedback", stored.id)
        return stored


def checked(given: Mapping[str, Any], product_ids: Mapping[str, int]) -> dict[str, Any]:
    """The feedback as it is stored. Refuses it with every problem that it has."""
    texts = {name: (given.get(name) or "").strip() for name in ("description", *LONGEST)}
    context = {} if given.get("context") is None else given["context"]
    faults = {name: _fault(name, text, product_ids) for name, text in texts.items()}
    faults["context"] = _context_fault(context)
    refuse_faults(faults)
    product = texts.pop("product")
    return texts | {
        "happy": given["happy"],
        "product_id": product_ids[product],
        "description": texts["description"][:DESCRIPTION_KEPT],
        "has_email": bool(texts["email"]),
        "url_domain": urls.public_domain(texts["url"]),
        "context": {
            key[:CONTEXT_KEY_KEPT]: _as_text(context[key])[:CONTEXT_VALUE_KEPT]
            for key in sorted(context)[:CONTEXT_ENTRIES_KEPT]
        },
    }


def _fault(name: str, text: str, product_ids: Mapping[str, int]) -> str | None:
    fault = text_fault(text, LONGEST.get(name), required=name in ("description", "product"))
    if fault or not text:
        return fault
    if name == "product" and text not in product_ids:
        return f"There is no product named {text!r}."
    if name == "email" and not _EMAIL.fullmatch(text):
        return "This is not an email address like name@example.org."
    if name == "url" and not urls.is_acceptable(text):
        return "This is not a web address like https://example.org/page, nor an about: or chrome:// page."
    return None


def _context_fault(context: object) -> str | None:
    if not isinstance(context, Mapping):
        return "This must be a JSON object."
    return None if is_storable(context) else UNSTORABLE


def _as_text(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
