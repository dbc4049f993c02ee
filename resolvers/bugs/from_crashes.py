"""Filing a bug about a crash signature. It reads only the daily counts, which hold nothing personal."""

from datetime import timedelta

import db.products
from db.bugs import setup
from db.database import Row
from resolvers.bugs import writing
from resolvers.bugs.desk import at_desk
from resolvers.bugs.fields import signatures_in
from resolvers.context import Context
from resolvers.errors import invalid, not_found
from resolvers.health import MOST_DAYS
from resolvers.inputs import Given

_MOST_LINES = 10
_SHOWN_IN_SUMMARY = 240


async def create(context: Context, given: Given) -> int:
    signature, days = given["signature"], given["days"]
    async with at_desk(context, "file a bug", given) as desk:
        if not 1 <= days <= MOST_DAYS:
            raise invalid("days", f"`days` is {days}; it must be from 1 to {MOST_DAYS:,}.")
        product, today = await desk.product(given["product"]), desk.now.date()
        since = today - timedelta(days - 1)
        versions, systems = [
            await setup.crashes_by(desk.conn, column, signature, product.id, since)
            for column in ("version", "os_family")
        ]
        if not versions:
            raise not_found(f"crash of {product.name} with this signature since {since}", "signature")
        if signatures_in(link := f"[@ {signature}]") != [signature]:
            raise invalid(
                "signature", "A bug cannot name a signature that holds `[@` or has spaces at an end."
            )
        if "version" not in given:
            await db.products.ensure_tracker_versions(desk.conn, [(product.id, versions[0].value)])

        total = sum(row.crashes for row in versions)
        paragraphs = [
            given.get("comment", ""),
            f"Crashes of {product.name} in {link} from {since} to {today}: {total:,}",
            _table("By version", versions),
            _table("By operating system", systems),
        ]
        short = signature if len(signature) <= _SHOWN_IN_SUMMARY else f"{signature[:_SHOWN_IN_SUMMARY]}…"
        filled = {
            "summary": f"Crash in [@ {short}]",
            "version": versions[0].value,
            "keywords": ["crash"],
            "crash_signature": link,
            "description": "\n\n".join(filter(None, paragraphs)),
        }
        return await writing.file(desk, {**filled, **given})


def _table(heading: str, rows: list[Row]) -> str:
    lines = [f"  {row.value or 'unknown'}: {row.crashes:,}" for row in rows[:_MOST_LINES]]
    if rest := rows[_MOST_LINES:]:
        lines.append(f"  {len(rest)} more: {sum(row.crashes for row in rest):,}")
    return "\n".join([f"{heading}:", *lines])
