"""What shipgraph is held against, besides PostGraphile: a bare route, and answers from raw rows."""

import asyncio
import os
from contextlib import asynccontextmanager

import asyncpg
from starlette.applications import Starlette
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

_HEALTH = """
    WITH by_signature AS (
        SELECT signature_id, count(*) AS crashes FROM crashes
        WHERE product_id = 1 AND base_version = '6.0' AND version = '6.0'
            AND lower(release_channel) NOT IN ('beta', 'aurora', 'nightly')
            AND date_processed >= '2024-03-25Z' AND date_processed < '2024-04-01Z'
        GROUP BY signature_id
    ), top AS (
        SELECT id, text, crashes FROM by_signature JOIN signatures ON id = signature_id
        ORDER BY crashes DESC, text COLLATE "C" LIMIT 10
    )
    SELECT
        (SELECT sum(crashes)::bigint FROM by_signature) AS crashes,
        (
            SELECT sum(users)::bigint FROM active_users
            WHERE product_id = 1 AND version = '6.0' AND day BETWEEN '2024-03-25' AND '2024-03-31'
        ) AS users,
        count(*) FILTER (WHERE happy) AS happy, count(*) FILTER (WHERE NOT happy) AS sad,
        ARRAY(
            SELECT (text, crashes, NOT EXISTS (
                SELECT FROM crashes WHERE signature_id = top.id AND product_id = 1 AND version < '6.0'
            )) FROM top
        ) AS top
    FROM feedback
    WHERE product_id = 1 AND version = '6.0' AND created >= '2024-03-25Z' AND created < '2024-04-01Z'
"""
_TOP = """
    SELECT text, crashes, on_windows, at_startup, row_number() OVER (ORDER BY crashes DESC, text COLLATE "C") AS rank
    FROM (
        SELECT signature_id, count(*) AS crashes, count(*) FILTER (WHERE os_family = 'windows') AS on_windows,
            count(*) FILTER (WHERE uptime < 60) AS at_startup
        FROM crashes
        WHERE product_id = 1 AND base_version = '6.0' AND version = '6.0'
            AND lower(release_channel) NOT IN ('beta', 'aurora', 'nightly')
            AND date_processed >= '{}Z' AND date_processed < '{}Z'
        GROUP BY signature_id ORDER BY crashes DESC FETCH FIRST 100 ROWS WITH TIES
    ) AS contenders JOIN signatures ON id = signature_id
    ORDER BY rank LIMIT 100
"""


async def bare(request):
    return Response('<?xml version="1.0"?>\n<updates>\n</updates>', media_type="text/xml")


async def health(request):
    row = await request.state.pool.fetchrow(_HEALTH)
    answer = {
        "crashCount": row["crashes"],
        "crashesPer100Users": 100 * row["crashes"] / row["users"],
        "happyCount": row["happy"],
        "sadCount": row["sad"],
        "topCrashers": [
            {"count": n, "isNew": new, "signature": {"text": text}} for text, n, new in row["top"]
        ],
    }
    return JSONResponse({"data": {"product": {"version": {"health": answer}}}})


async def ranking(request):
    weeks = (("2024-03-25", "2024-04-01"), ("2024-03-18", "2024-03-25"))
    current, previous = await asyncio.gather(
        *(request.state.pool.fetch(_TOP.format(*week)) for week in weeks)
    )
    before = {row["text"]: {"rank": row["rank"]} for row in previous}
    signatures = [
        {
            "signature": {"text": text},
            "current": {"rank": rank, "count": count, "windowsCount": on_windows, "startupCount": at_startup},
            "previous": before.get(text),
        }
        for text, count, on_windows, at_startup, rank in current
    ]
    return JSONResponse({"data": {"crashRanking": {"signatures": signatures}}})


@asynccontextmanager
async def lifespan(app):
    fastest = {"enable_seqscan": "off"}  # left to itself, Postgres reads the whole month, which is slower
    async with asyncpg.create_pool(os.environ["DATABASE_URL"], min_size=1, server_settings=fastest) as pool:
        yield {"pool": pool}


app = Starlette(
    routes=[Route(f"/{each.__name__}", each) for each in (bare, health, ranking)], lifespan=lifespan
)
