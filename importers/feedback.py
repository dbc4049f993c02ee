"""Feedback, checked as a post is."""

import hashlib
from collections.abc import Sequence
from typing import Any

import orjson
from pydantic import StrictBool, create_model

import db.products
from db.feedback import storage
from importers.fields import Id, Instant, Model
from importers.importer import Importer, shallow
from importers.rows import BadRows, Fault, Record
from resolvers.errors import Refused
from resolvers.feedback import submitting

_TEXTS: dict[str, Any] = dict.fromkeys(submitting.LONGEST, (str, "")) | {"description": str, "product": str}
FeedbackRow = create_model(
    "FeedbackRow",
    __base__=Model,
    id=(Id | None, None),
    created=(Instant | None, None),
    happy=StrictBool,
    **_TEXTS,
)
# What the old server worked out for its replies. Any other unknown key is context.
_DERIVED = ("api", "has_email", "organic", "url_domain", "description_bigrams")
_NOT_CONTEXT = frozenset((*FeedbackRow.model_fields, *_DERIVED))
_SHOWN_CLASHES = 21


class Feedback(Importer):
    model, envelopes, tables = FeedbackRow, ("results",), ("feedback",)

    async def begin(self) -> None:
        self._product_ids = await db.products.ids_by_exact_name(self.conn)

    def checked(self, record: Record) -> Record:
        line, row = super().checked(record)
        try:
            context = shallow({key: value for key, value in record.value.items() if key not in _NOT_CONTEXT})
            values = submitting.checked(row | {"context": context}, self._product_ids)
        except ValueError as error:
            raise BadRows(Fault(line, "context", f"{error}.")) from None
        except Refused as refusal:
            raise BadRows(*(Fault(line, each.field, each.message) for each in refusal.problems)) from None
        values["created"] = row["created"] and row["created"].replace(microsecond=0)
        content = orjson.dumps(values | {"product_id": row["product"]}, option=orjson.OPT_SORT_KEYS)
        return Record(
            line, values | {"id": row["id"], "line": line, "digest": hashlib.sha256(content).hexdigest()[:32]}
        )

    async def store(self, records: Sequence[Record]) -> None:
        await storage.stage(self.conn, (row for _, row in records))

    async def finish(self) -> None:
        if clashes := await storage.staged_ids_in_use(self.conn, _SHOWN_CLASHES):
            raise BadRows(
                *(Fault(row.line, "id", f"Other feedback already has the id {row.id}.") for row in clashes)
            )
        await storage.store_staged(self.conn)
