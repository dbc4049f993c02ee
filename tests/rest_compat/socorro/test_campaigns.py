import email
import email.policy
import socket

import pytest
from aiosmtpd.controller import Controller

from tests.support import rows

FORM = {
    "product": "Lantern", "versions": "2.0", "signature": "Boom", "subject": "A fix", "author": "support",
    "body": "For *|EMAIL_ADDRESS|*\n*|UNSUBSCRIBE_URL|*", "start_date": "2024-03-10", "end_date": "2024-03-10",
}  # fmt: skip


class Mailbox:
    def __init__(self):
        self.messages, self.hangs_up_on = [], None

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        if envelope.rcpt_tos == [self.hangs_up_on]:
            server.transport.abort()
        return "250 OK"

    @property
    def recipients(self):
        return [message["To"] for message in self.messages]


@pytest.fixture
def mailbox(site):
    senders = [
        "a@example.org",
        "A@example.org",
        "b@example.org",
        "c@example.org",
        "d@example.org\nBcc: e@example.org",
    ]
    site.load("crashes", [rows.crash(n, email=address) for n, address in enumerate(senders)])
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    controller = Controller(Mailbox(), hostname="127.0.0.1", port=port, ready_timeout=60)
    controller.start()
    site.restart(smtp_url=f"smtp://127.0.0.1:{port}", public_url="https://ship.example.org/")
    yield controller.handler
    controller.stop()


def create(admin, **changes):
    return admin.post("/bpapi/emailcampaigns/create", data=FORM | changes).json()["campaign_id"]


def start(admin, campaign):
    return admin.post("/bpapi/email", data={"campaign_id": campaign, "status": "start"})


def counts(admin, campaign):
    return admin.get(f"/bpapi/emailcampaigns/campaign/{campaign}").json()["counts"]


def test_each_sender_is_mailed_once_and_can_opt_out(site, admin, mailbox):
    site.load("crashes", [rows.crash(n, email=f"{n}@example.org", signature="Other") for n in "ab"])
    first, second = create(admin), create(admin, signature="Other")

    assert start(admin, first).json() == {"emails": {"campaign_id": first, "actual_count": 3}}
    greeting, link = mailbox.messages[0].get_content().splitlines()
    path = link.removeprefix("https://ship.example.org")
    assert "Unsubscribe</button>" in site.anonymous.get(path, headers={"Accept": "text/html"}).text
    assert site.anonymous.post(path, data={"status": "false"}).json() == {"update": True}
    for campaign in (first, second, create(admin)):
        start(admin, campaign)

    assert greeting == "For a@example.org"
    assert mailbox.recipients == ["a@example.org", "b@example.org", "c@example.org", "b@example.org"]
    assert counts(admin, second) == [[1, "sent"], [1, "unsubscribed"]]


def test_after_a_fault_nobody_is_mailed_twice(admin, mailbox):
    campaign, mailbox.hangs_up_on = create(admin), "b@example.org"

    assert start(admin, campaign).status_code == 409
    assert start(admin, campaign).json()["emails"]["actual_count"] == 1

    assert mailbox.recipients == ["a@example.org", "b@example.org", "c@example.org"]
    assert counts(admin, campaign) == [[1, "sending"], [2, "sent"]]


def test_a_campaign_needs_a_mail_server_a_one_line_subject_and_its_permission(site, admin):
    site.load("crashes", [rows.crash(1, email="a@example.org")])
    campaign, other = create(admin), site.user("other", "email_campaign --product Other")

    assert start(admin, campaign).json() == {
        "message": "No mail server is configured. Set SHIPGRAPH_SMTP_URL."
    }
    assert (
        admin.post("/bpapi/emailcampaigns/create", data=FORM | {"subject": "A\r\nBcc: x"}).status_code == 400
    )
    assert other.post("/bpapi/emailcampaigns/create", data=FORM).status_code == 403
    assert other.get("/bpapi/emailcampaigns/campaigns/page/1").json()["campaigns"] == []
    assert counts(admin, campaign) == [[1, "ready"]]


def test_an_erased_address_is_gone_from_everywhere(site, admin):
    site.load("crashes", [rows.crash(1, email="A@example.org"), rows.crash(2, email="b@example.org")])
    site.load("feedback", [rows.feedback(email="a@example.org")])
    site.restart(background_work=False)
    uuid = site.anonymous.post(
        "/submit", files={"ProductName": (None, "Lantern"), "Email": (None, "a@example.org")}
    ).text.strip()[11:]
    campaign = create(admin)

    erased = admin.query('mutation { emailErase(email: "a@Example.org") { crashCount feedbackCount } }')

    assert erased == {"crashCount": 1, "feedbackCount": 1}
    assert admin.column("{ crashes { nodes { email } } }") == ["b@example.org", None]
    assert admin.column("{ feedback { nodes { email hasEmail } } }") == ["", False]
    assert "Email" not in admin.get(f"/bpapi/crash/meta/by/uuid/{uuid}").json()
    assert counts(admin, campaign) == [[1, "ready"]]
