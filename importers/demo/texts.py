"""The demo's words. All are synthetic."""

from typing import NamedTuple

NEW_SIGNATURE = "lantern::session::TabRestorer::AttachGroup"
USUAL_SIGNATURES = {  # with how often each occurs
    "OOM | small": 34,
    "lantern::gfx::Compositor::Present": 22,
    "shutdownhang | lantern::storage::Journal::Flush": 16,
    "lantern::net::Socket::OnReadable": 12,
    "lantern::js::Heap::Sweep": 9,
    "lantern::media::Decoder::Drain": 7,
}

PRAISE = (
    "Pages open quickly and the reader view is calm.",
    "I like the new bookmarks sidebar.",
    "Easy on the battery, even with many tabs.",
    "Sync just works between my machines.",
    "Thank you for keeping it simple.",
)
COMPLAINTS = (
    "Video stutters in full screen.",
    "It takes a long time to close.",
    "Printing cuts off the right margin.",
    "Uses too much memory by the evening.",
)
NEW_COMPLAINTS = (
    "Since the update it crashes whenever it restores my tabs.",
    "Crashed three times today, right after starting.",
    "My tab groups are gone after the crash.",
    "The new version keeps crashing on startup. How do I go back?",
    "Reopening a closed tab crashes the whole window.",
)


class Bug(NamedTuple):
    signature: str
    summary: str
    description: str
    component: str
    status: str
    severity: str
    age: int  # days since it was filed


BUGS = (
    Bug(
        "OOM | small",
        "Out of memory after a day with many tabs",
        "Small allocations fail once the address space is fragmented.",
        "Memory",
        "NEW",
        "S3",
        40,
    ),
    Bug(
        "lantern::gfx::Compositor::Present",
        "Crash when a display is unplugged while painting",
        "The compositor presents to a surface that is already gone.",
        "Graphics",
        "ASSIGNED",
        "S3",
        21,
    ),
    Bug(
        NEW_SIGNATURE,
        "Crash when restoring a tab that was in a group",
        "New in 2.1. Most reports come within a minute of starting, with the tab groups add-on installed.",
        "Session",
        "ASSIGNED",
        "S1",
        3,
    ),
)
