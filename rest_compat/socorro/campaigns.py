"""Email campaigns."""

import math
from html import escape

from starlette.responses import HTMLResponse, Response

from rest_compat.graph import Failed, Json
from rest_compat.media import best_match
from rest_compat.socorro.calls import Call, Services, missing
from rest_compat.socorro.parameters import Parameters, bad

_PAGE_SIZE = 50
_LISTED = ("id", "product", "signature", "subject", "body", "start_date", "end_date", "email_count", "author")
_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Mail about your crashes</title>
<p>{state}</p>
<form method="post"><input type="hidden" name="token" value="{token}">
<button name="status" value="{other}">{action}</button></form>
"""


def _audience(given: Parameters, product: str, versions: str, signature: str, start: str, end: str) -> Json:
    days = {"since": given.instant(start).date().isoformat(), "until": given.instant(end).date().isoformat()}
    return {
        "product": given.text(product),
        "versions": given.names(versions, ","),
        "signature": given.signature(signature),
        **days,
    }


def _shown(campaign: Json) -> Json:
    days = {
        "start_date": f"{campaign['start_date']}T00:00:00+00:00",
        "end_date": f"{campaign['end_date']}T23:59:59+00:00",
    }
    return campaign | days | {"id": int(campaign["id"]), "versions": ",".join(campaign["versions"])}


async def _volume(call: Call) -> Json:
    names = ("p", "v", "sig", "start", "end")
    call.given.require(*names)
    return {"emails": await call.read("Reach", audience=_audience(call.given, *names))}


async def _create(call: Call) -> Json:
    names, texts = (
        ("product", "versions", "signature", "start_date", "end_date"),
        ("subject", "body", "author"),
    )
    call.given.require(*names, *texts)
    written = await call.write(
        "CampaignCreate", audience=_audience(call.given, *names), **{n: call.given.text(n) for n in texts}
    )
    return {"campaign_id": int(written["campaign"]["id"])}


async def _campaign(call: Call) -> Json:
    if (found := await call.read("Campaign", id=call.given.text("id"))) is None:
        raise missing("such campaign")
    counts = [[each["count"], each["state"].lower()] for each in found.pop("recipients")]
    status = "started" if found.pop("isRunning") else "stopped"
    return {"campaign": _shown(found) | {"status": status, "send": True}, "counts": counts}


async def _campaigns(call: Call) -> Json:
    if (page := call.given.integer("page", 1)) < 1:
        raise bad("page", "must be 1 or more")
    found, total = await call.window("Campaigns", (page - 1) * _PAGE_SIZE, _PAGE_SIZE)
    pages, path = math.ceil(total / _PAGE_SIZE), "/emailcampaigns/campaigns/page/"
    return {
        "campaigns": [{key: shown[key] for key in _LISTED} for shown in map(_shown, found)],
        "next": f"{path}{page + 1}" if page < pages else None,
        "previous": f"{path}{page - 1}" if page > 1 else None,
        "total_pages": pages,
    }


async def _start_or_stop(call: Call) -> Json | None:
    call.given.require("campaign_id", "status")
    id_, status = call.given.integer("campaign_id"), call.given.text("status")
    if status == "start":
        return {
            "emails": {
                "campaign_id": id_,
                "actual_count": (await call.write("CampaignSend", id=id_))["sentCount"],
            }
        }
    if status != "stop":
        raise bad("status", "must be start or stop")
    await call.write("CampaignStop", id=id_)
    return None


async def _subscription(call: Call) -> Json | Response:
    status = await call.read("IsSubscribed", token=call.given.text("token"))
    if status is None:
        return {"found": False}
    return _page(call, status) or {"found": True, "status": status}


async def _subscribe(call: Call) -> Json | Response:
    if "token" not in call.given or "status" not in call.given:
        return {"update": False}
    status = call.given.text("status") == "true"
    try:
        await call.write("SubscriptionSet", token=call.given.text("token"), status=status)
    except Failed as failure:
        if failure.code != "NOT_FOUND":
            raise
        return {"update": True}  # Socorro says no only of a missing field
    return _page(call, status) or {"update": True}


def _page(call: Call, is_subscribed: bool) -> Response | None:
    """For the person who follows the link in a mail."""
    if best_match(call.request.headers.get("accept", ""), ("application/json", "text/html")) != "text/html":
        return None
    html = _PAGE.format(
        state="We may mail you about crashes that you reported."
        if is_subscribed
        else "We will not mail you again.",
        action="Unsubscribe" if is_subscribed else "Subscribe again",
        other=str(not is_subscribed).lower(),
        token=escape(call.given.text("token")),
    )
    return HTMLResponse(html, headers={"Content-Security-Policy": "default-src 'none'; form-action 'self'"})


SERVICES: Services = {
    "emailcampaigns/volume": {"GET": _volume},
    "emailcampaigns/create": {"POST": _create},
    "emailcampaigns/campaign/:id": {"GET": _campaign},
    "emailcampaigns/campaigns": {"GET": _campaigns},
    "emailcampaigns/subscription/:token": {"GET": _subscription, "POST": _subscribe},
    "email": {"POST": _start_or_stop},
}
