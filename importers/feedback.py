"""Feedback, checked as a post is."""

import hashlib
from collections.abc import Mapping, Sequence
from typing import Any

import orjson
from pydantic import create_model

import db.products
from db.feedback import storage
from importers.fields import Id, Instant, Model, Truth, composed
from importers.importer import Importer, shallow
from importers.rows import FAULT_KEY, BadRows, Fault, Record
from resolvers.errors import Refused
from resolvers.feedback import submitting, urls

_TEXTS: dict[str, Any] = dict.fromkeys(submitting.LONGEST, (str, "")) | {"description": str, "product": str}
FeedbackRow = create_model(
    "FeedbackRow",
    __base__=Model,
    id=(Id | None, None),
    created=(Instant | None, None),
    happy=Truth,
    # Of a row that was exported without its personal data, these two are left.
    has_email=(Truth, False),
    url_domain=(str, ""),
    context=(dict[str, Any], {}),
    **_TEXTS,
)
# What the old server worked out for its replies. Any other unknown key is context.
_DERIVED = ("api", "organic", "description_bigrams")
_NOT_CONTEXT = frozenset((*FeedbackRow.model_fields, *_DERIVED, FAULT_KEY))
_SHOWN_CLASHES = 21


class Feedback(Importer):
    model, envelopes, tables = FeedbackRow, ("results",), ("feedback",)
    keeps_unknown_fields = True

    async def begin(self) -> None:
        self._product_ids = await db.products.ids_by_exact_name(self.conn)

    def adapted(self, line: int, given: dict[str, Any]) -> dict[str, Any]:
        context = {key: value for key, value in given.items() if key not in _NOT_CONTEXT}
        if "context" in given:
            stated = given["context"]
            context |= stated if isinstance(stated, dict) else {"context": stated}
        try:
            return given | {"context": shallow(context)}
        except ValueError as error:
            raise BadRows(Fault(line, "context", f"{error}.")) from None

    def checked(self, record: Record) -> Record:
        line, row, _ = super().checked(record)
        if row["product"] not in self._product_ids:
            row["product"] = composed(row["product"])
        try:
            values = submitting.checked(row, self._product_ids)
        except Refused as refusal:
            raise BadRows(*(Fault(line, each.field, each.message) for each in refusal.problems)) from None
        values["has_email"] |= row["has_email"]
        if row["url_domain"] and not values["url"]:
            values["url_domain"] = urls.public_domain(row["url_domain"][: submitting.LONGEST["url"]])
        values["created"] = row["created"] and row["created"].replace(microsecond=0)
        content = orjson.dumps(values | {"product_id": row["product"]}, option=orjson.OPT_SORT_KEYS)
        values |= {"id": row["id"], "line": line, "digest": hashlib.sha256(content).hexdigest()[:32]}
        return Record(line, values, record.source or record.value)

    async def refusals(self, records: Sequence[Record]) -> Mapping[int, Sequence[Fault]]:
        held = await storage.numbered_by_us(self.conn, (row["id"] for _, row, _ in records if row["id"]))
        return {
            index: [_clash(line, row["id"])]
            for index, (line, row, _) in enumerate(records)
            if held.get(row["id"], row["description"]) != row["description"]
        }

    async def store(self, records: Sequence[Record]) -> None:
        await storage.stage(self.conn, (record.value for record in records))

    async def finish(self) -> None:
        if clashes := await storage.staged_ids_in_use(self.conn, _SHOWN_CLASHES):
            raise BadRows(*(_clash(row.line, row.id) for row in clashes))  # posted while we read
        await storage.store_staged(self.conn)


def _clash(line: int, id_: int) -> Fault:
    return Fault(line, "id", f"Other feedback already has the id {id_}.")
